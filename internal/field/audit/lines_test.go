package audit

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/format/seismic"
	"github.com/terrafwi/terrafwi/internal/testkit/madeup"
)

// line is a survey of Ricker wavelets, which takes no time to make. Lengths are in metres.
type line struct {
	channels int
	spacing  float64
	sources  []float64
	waves    []wave
	noise    float64 // its standard deviation, where a wave of unit size has a peak of 1 at the source
	seed     uint64
}

type wave struct {
	size, frequency float64
	speed, beyond   float64 // m/s: before the edge, and from it on if that is set
	edge            float64
	fading          float64 // m over which its amplitude falls by e, if it is set
}

func (w wave) at(source, x, time float64) float64 {
	clock := func(x float64) float64 {
		if w.beyond > 0 && x > w.edge {
			return w.edge/w.speed + (x-w.edge)/w.beyond
		}
		return x / w.speed
	}
	offset := math.Abs(x - source)
	size := w.size / math.Sqrt(1+offset)
	if w.fading > 0 {
		size *= math.Exp(-offset / w.fading)
	}
	a := math.Pi * w.frequency * (time - 0.06 - math.Abs(clock(x)-clock(source)))
	return size * (1 - 2*a*a) * math.Exp(-a*a)
}

func soil(channels int, sources ...float64) line {
	return line{channels: channels, spacing: 1, sources: sources, waves: []wave{{size: 1, frequency: 25, speed: 190}}, noise: 1e-3}
}

func (l line) shots() (shots [][]seismic.Trace) {
	const interval, count = 2e-3, 400
	random := rand.New(rand.NewPCG(l.seed, 1))
	for _, source := range l.sources {
		var traces []seismic.Trace
		for k := range l.channels {
			x := float64(k) * l.spacing
			samples := make([]float64, count)
			for n := range samples {
				samples[n] = l.noise * random.NormFloat64()
				for _, w := range l.waves {
					samples[n] += w.at(source, x, interval*float64(n))
				}
			}
			traces = append(traces, seismic.Trace{
				Channel: k + 1, Interval: interval, Samples: samples, Source: []float64{source}, Receiver: []float64{x},
			})
		}
		shots = append(shots, traces)
	}
	return shots
}

// loadShots mends. Each table is the text of the file whose name comes before it.
func loadShots(t *testing.T, shots [][]seismic.Trace, options fieldsurvey.Options, tables ...string) *fieldsurvey.Survey {
	t.Helper()
	dir := t.TempDir()
	if err := madeup.Write(dir, shots); err != nil {
		t.Fatal(err)
	}
	for table := range slices.Chunk(tables, 2) {
		if err := os.WriteFile(filepath.Join(dir, table[0]), []byte(table[1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if options.Records == nil {
		options.Records = []fieldsurvey.Records{{}}
	}
	options.Records[0].Files = []string{"*.sgy"}
	options.Mend = true
	survey, err := Load(os.DirFS(dir), options)
	if err != nil {
		t.Fatal(err)
	}
	return survey
}

func span(first, last int) (channels []int) {
	for channel := first; channel <= last; channel++ {
		channels = append(channels, channel)
	}
	return channels
}

func TestLoad_raisesNoFalseAlarm(t *testing.T) {
	for name, change := range map[string]func(*line){
		"soil":                     func(*line) {},
		"far traces lost in noise": func(l *line) { l.waves[0].fading = 6 },
		"all traces noisy":         func(l *line) { l.noise = 0.03 },
		"an air wave":              func(l *line) { l.waves = append(l.waves, wave{size: 3, frequency: 60, speed: 340}) },
		"a higher mode as strong":  func(l *line) { l.waves = append(l.waves, wave{size: 1, frequency: 30, speed: 300}) },
		"the edge of a fill":       func(l *line) { l.waves[0] = wave{size: 1, frequency: 25, speed: 150, beyond: 280, edge: 17} },
		"rock":                     func(l *line) { l.spacing, l.waves[0] = 2, wave{size: 1, frequency: 60, speed: 1100} },
		"fresh rock":               func(l *line) { l.spacing, l.waves[0] = 3, wave{size: 1, frequency: 60, speed: 2200} },
		"geophones that alias":     func(l *line) { l.channels, l.spacing = 24, 4 },
		"thin, lossy soil on rock": func(l *line) {
			l.waves = []wave{{size: 5, frequency: 55, speed: 160, fading: 4}, {size: 0.3, frequency: 40, speed: 900}}
		},
	} {
		for seed, sources := range [][]float64{{-3}, {20.5}, {-3, 50}, {-10, -3, 10.5, 30.5, 50}} {
			l := soil(48, sources...)
			l.seed = uint64(seed)
			change(&l)
			if warnings := loadShots(t, l.shots(), fieldsurvey.Options{}).Warnings; warnings != nil {
				t.Errorf("%s, with shots at %v: %q", name, sources, warnings)
			}
		}
	}
}
