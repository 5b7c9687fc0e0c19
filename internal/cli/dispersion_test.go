package cli

import (
	"slices"
	"strings"
	"testing"

	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/layers"
)

func TestDispersion_addsColumnsOnlyForAnotherMode(t *testing.T) {
	picks := dispersion.Curve{{Frequency: 10, Velocity: 236}, {Frequency: 11, Velocity: 220}, {Frequency: 20, Velocity: 104}, {Frequency: 25, Velocity: 84}}
	labels := []layers.Label{{Mode: 1, Fundamental: 133}, {Mode: 1}, {Mode: layers.Apparent, Fundamental: 100}, {Fundamental: 84.1}}
	for first, want := range map[int]string{
		0: "frequency_hz,velocity_m_s,mode,fundamental_m_s 10,236.0,1,133.0 11,220.0,1, 20,104.0,apparent,100.0 25,84.0,0,84.1",
		2: "frequency_hz,velocity_m_s 20,104.0 25,84.0",
	} {
		if got := strings.Join(dispersionRows(picks[first:], labels[first:], false), " "); got != want {
			t.Errorf("got %s", got)
		}
	}
	if got := modeWarnings(picks, labels); !slices.EqualFunc(got, []string{"from 10 to 11 Hz the strongest wave is higher mode 1", "at 20 Hz the speed is apparent"}, strings.HasPrefix) {
		t.Errorf("got %q", got)
	}
}
