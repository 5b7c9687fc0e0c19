package audit

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
)

var cables = [][]int{
	span(1, 6), span(1, 12), span(13, 24), span(17, 32), span(33, 48), span(25, 48), span(45, 48),
	slices.Concat(span(13, 24), span(37, 48)), slices.Concat(span(7, 12), span(19, 24), span(31, 36), span(43, 48)),
}

var shotPlaces = [][]float64{{-4}, {-4, 20.5, 51}}

func checkWarnedOf(t *testing.T, survey *fieldsurvey.Survey, text string) {
	t.Helper()
	if len(survey.Warnings) != 1 || !strings.Contains(survey.Warnings[0], text) {
		t.Errorf("with %d shots: got %q, want %q", len(survey.Shots), survey.Warnings, text)
	}
}

func TestLoad_reversedCables(t *testing.T) {
	for _, sources := range shotPlaces {
		sound := soil(48, sources...).shots()
		for _, cable := range cables {
			survey := loadShots(t, sound, fieldsurvey.Options{Records: []fieldsurvey.Records{{ReverseChannels: cable}}})
			checkWarnedOf(t, survey, "the polarity of "+fieldsurvey.ChannelList(cable)+" looks")
			for k, shot := range survey.Shots {
				for n, trace := range shot.Traces {
					if !(floats.Dot(trace.Samples, sound[k][n].Samples) > 0) {
						t.Fatalf("with %v reversed, channel %d of %s is left so", cable, trace.Channel, shot.Name)
					}
				}
			}
		}
	}
	whole := fieldsurvey.Options{Records: []fieldsurvey.Records{{ReverseChannels: span(1, 48)}}}
	if warnings := loadShots(t, soil(48, -4).shots(), whole).Warnings; warnings != nil {
		t.Errorf("a whole spread that is reversed does no harm: got %q", warnings)
	}
}

func TestLoad_unpluggedCables(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for name, open := range map[string]func(n int) float64{
		"quiet":     func(int) float64 { return 1e-6 * random.NormFloat64() },
		"as ground": func(int) float64 { return 1e-3 * random.NormFloat64() },
		"humming":   func(n int) float64 { return 0.2*math.Sin(0.2*math.Pi*float64(n)) + 0.02*random.NormFloat64() },
	} {
		t.Run(name, func(t *testing.T) {
			for _, cable := range append(cables, span(13, 48)) {
				sources := shotPlaces[random.IntN(len(shotPlaces))]
				shots := soil(48, sources...).shots()
				for _, trace := range slices.Concat(shots...) {
					for n := 0; n < len(trace.Samples) && slices.Contains(cable, trace.Channel); n++ {
						trace.Samples[n] = open(n)
					}
				}
				survey := loadShots(t, shots, fieldsurvey.Options{})
				for _, shot := range survey.Shots {
					var lost []int
					for _, trace := range shot.LeftOut {
						lost = append(lost, trace.Channel)
					}
					if slices.Sort(lost); !slices.Equal(lost, cable) {
						t.Errorf("%s of %d: left out %v, want %v", shot.Name, len(sources), lost, cable)
					}
				}
				want := "unplugged cable: " + fieldsurvey.ChannelList(cable) + ";"
				if !strings.Contains(fmt.Sprint(survey.Warnings), want) {
					t.Errorf("got %q, want %q", survey.Warnings, want)
				}
			}
		})
	}
}
