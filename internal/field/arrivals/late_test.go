package arrivals

import (
	"testing"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
)

func TestWithoutLate_dropsAFarShotsSurfaceWave(t *testing.T) {
	var picks []Pick
	for x := 2.0; x <= 14; x++ {
		picks = append(picks, Pick{At: fieldsurvey.Point{x, 0}, Time: x / 500, Error: 1e-3})
	}
	early := len(picks)
	for x := 44.0; x <= 54; x += 2 {
		picks = append(picks, Pick{At: fieldsurvey.Point{x, 0}, Time: x / 200, Error: 1e-3})
	}
	if kept := withoutLate(picks); len(kept) != early {
		t.Errorf("kept %v", kept)
	}
}
