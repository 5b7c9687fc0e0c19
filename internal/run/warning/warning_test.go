package warning

import (
	"slices"
	"testing"
)

func TestGravestFirst(t *testing.T) {
	want := []string{
		"a warning that no release has given yet",
		"1.dat: either the shot is at the wrong end, or the channels are in reverse order; its channels are turned round, so the image may be mirrored",
		"1.dat: the polarity of channel 7 looks reversed against the rest; if so, correct it with reverseChannels",
		"2.dat: clipped, but kept: channel 1",
		"elevations run from 1.00 to 9.00 m, but the ground is taken as flat (topography follows them)",
		"1.dat: the polarity of channel 7 looks reversed against the rest; it is corrected",
		"the positions are in feet, not metres; they are converted (geometry.scale: 1, or --scale 1, keeps them)",
		"3.dat: left out as dead: channel 4",
		"c50: station 3 shares no waves with its neighbours, so check its clock and its sensor; it is left out of the array",
		"shots.csv: no column is called file or shot, so the rows are matched to the records in order",
	}
	gravities := []Gravity{Doubt, Doubt, Doubt, Doubt, Doubt, Correction, Correction, Omission, Omission, Assumption}
	for k, text := range want {
		if got := Of(text); got != gravities[k] {
			t.Errorf("%q has the gravity %d, not %d", text, got, gravities[k])
		}
	}
	if got := GravestFirst(slices.Concat(want[9:], want[7:9], want[:7])); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
