package fieldsurvey

import (
	"fmt"
	"math"
	"math/rand"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/format/seismic"
	"github.com/terrafwi/terrafwi/internal/testkit/nodefiles"
)

type struck struct{ time, x float64 }

// hammering is four blows at each of three places, about as regular as a person's.
func hammering(random *rand.Rand) (blows []struck) {
	at := 22.0
	for k := range 12 {
		at += 2.2 + 0.6*random.Float64() + map[bool]float64{true: 6}[k%4 == 0]
		blows = append(blows, struck{roundTo(at, 1e3), []float64{-5, 30, -12}[k/4]})
	}
	return blows
}

// hammer is the wave, moved so that it starts with the blow.
func hammer(offset, time float64) float64 { return wave(offset, time+0.025) }

// listening is what a geophone records of the blows, with noise of under 1 % of the nearest's peak.
func listening(x float64, blows []struck, rate int, seconds float64, random *rand.Rand) []float64 {
	samples := make([]float64, int(seconds*float64(rate)))
	for k := range samples {
		samples[k] = 0.003 * random.NormFloat64()
	}
	for _, b := range blows {
		for k := int(b.time * float64(rate)); k < min(int((b.time+0.5)*float64(rate)), len(samples)); k++ {
			samples[k] += hammer(math.Abs(x-b.x), float64(k)/float64(rate)-b.time)
		}
	}
	return samples
}

// twelveNodes lie 2 m apart. The clock of the fifth is fast by some seconds.
func twelveNodes(blows []struck, random *rand.Rand, fast time.Duration) files {
	all := files{}
	for k := range 12 {
		start := morning.Add(map[bool]time.Duration{true: fast}[k == 4])
		all[fmt.Sprint("nodes/", k)] = string(nodefiles.MiniSEED(fmt.Sprint("N", k+1), start, 250, listening(2*float64(k), blows, 250, 95, random)))
	}
	return all
}

func (f files) loadTimed(t *testing.T, blows []struck, layout string, noted func(float64) float64, mend bool) *Survey {
	t.Helper()
	table := "time,x\n"
	for _, b := range blows {
		table += fmt.Sprintln(morning.Add(time.Duration(math.Round(1e3*noted(b.time)))*time.Millisecond).Format(layout)+",", b.x)
	}
	f["times"] = table
	return f.mustLoad(t, Options{Records: []Records{{Files: []string{"nodes"}, ShotTimes: "times", Duration: 0.6, Spacing: 2}}, Mend: mend})
}

// checkStacks wants each shot to be the wave itself, after a time that is within some seconds of the true one.
func checkStacks(t *testing.T, survey *Survey, shots, blows int, within float64) {
	t.Helper()
	if len(survey.Shots) != shots {
		t.Fatalf("got %d shots; warnings %q", len(survey.Shots), survey.Warnings)
	}
	for _, shot := range survey.Shots {
		least := math.Inf(1)
		for late := -within; late <= within; late += 2e-4 {
			var misfit, energy float64
			for _, trace := range shot.Traces {
				for k, sample := range trace.Samples[:min(len(trace.Samples), int(0.4/survey.Interval))] {
					want := hammer(shot.Source.Distance(trace.At), float64(k)*survey.Interval+late)
					misfit, energy = misfit+(sample-want)*(sample-want), energy+want*want
				}
			}
			least = min(least, math.Sqrt(misfit/energy))
		}
		if len(shot.Files) != blows || len(shot.Traces) != 12 || !(least < 0.1) { // the noise in one blow is up to 0.085
			t.Errorf("%s has %d blows and %d traces, and errs by %.2f; warnings %q", shot.Name, len(shot.Files), len(shot.Traces), least, survey.Warnings)
		}
	}
}

const toMillisecond = "2006-01-02 15:04:05.000"

func TestLoad_findsBlowsThatAreTimedRoughly(t *testing.T) {
	const found = onsetError
	for seed := range int64(3) {
		random := rand.New(rand.NewSource(seed))
		blows := hammering(random)
		all := twelveNodes(blows, random, 0)
		plus := func(seconds float64) func(float64) float64 { return func(at float64) float64 { return at + seconds } }
		for name, c := range map[string]struct {
			noted    func(float64) float64
			within   float64
			warnings []string
		}{
			"exact":         {plus(0), 0, nil},
			"hundredths":    {func(at float64) float64 { return roundTo(at, 100) }, 0.005, nil},
			"tenths":        {func(at float64) float64 { return roundTo(at, 10) }, found, []string{"timed by its own waves"}},
			"seconds":       {math.Floor, found, []string{"timed by its own waves"}},
			"by hand":       {func(at float64) float64 { return at + 0.3 + 0.25*math.Sin(1e3*at) }, found, []string{"timed by its own waves"}},
			"GPS":           {plus(18), 0, []string{"the times are 18 s late for the blows in the records, as GPS time"}},
			"nodes on GPS":  {plus(-18), 0, []string{"18 s early"}},
			"GPS, roughly":  {func(at float64) float64 { return math.Round(at + 18) }, found, []string{"18 s late", "timed by its own waves"}},
			"summer time":   {plus(7200), 0, []string{"2h0m0s late for the blows in the records, as those of another time zone"}},
			"a wrist watch": {plus(-7.4), found, []string{"7 s early", "timed by its own waves"}},
		} {
			t.Run(fmt.Sprint(name, seed), func(t *testing.T) {
				survey := all.loadTimed(t, blows, toMillisecond, c.noted, true)
				if checkStacks(t, survey, 3, 4, c.within); name != "hundredths" {
					checkWarnings(t, survey, c.warnings...)
				}
				if estimated := survey.TriggerError > 0; estimated != (c.within == found) && name != "hundredths" {
					t.Errorf("the triggers' error is %g", survey.TriggerError)
				}
			})
		}
	}
}

func TestLoad_timesThatNeedCare(t *testing.T) {
	random := rand.New(rand.NewSource(1))
	blows := hammering(random)
	all, exact := twelveNodes(blows, random, 0), func(at float64) float64 { return at }
	t.Run("without a date", func(t *testing.T) {
		checkStacks(t, all.loadTimed(t, blows, "15:04:05.000", exact, true), 3, 4, 0)
	})
	t.Run("one blow at each place", func(t *testing.T) {
		checkStacks(t, all.loadTimed(t, []struck{blows[0], blows[5], blows[9]}, toMillisecond, math.Round, true), 3, 1, onsetError)
	})
	t.Run("one row mistyped", func(t *testing.T) {
		survey := all.loadTimed(t, blows, toMillisecond, func(at float64) float64 { return at + map[bool]float64{true: 0.5}[at == blows[4].time] }, true)
		checkStacks(t, survey, 3, 4, 0.001)
	})
	t.Run("a row without a blow", func(t *testing.T) {
		survey := all.loadTimed(t, append(slices.Clone(blows), struck{blows[3].time + 4, -5}), toMillisecond, math.Round, true)
		checkStacks(t, survey, 3, 4, onsetError)
		checkWarnings(t, survey, "no blow is found near the time of shot 13", "timed by its own waves")
	})
	t.Run("exact among footsteps", func(t *testing.T) {
		singles, steps := []struck{blows[0], blows[5], blows[9]}, []struck{}
		for _, b := range singles {
			steps = append(steps, b, struck{b.time - 0.9, 7}, struck{b.time + 1.1, 13})
		}
		survey := twelveNodes(steps, random, 0).loadTimed(t, singles, toMillisecond, exact, true)
		checkStacks(t, survey, 3, 1, 0)
		checkWarnings(t, survey)
	})
	t.Run("without mending", func(t *testing.T) {
		survey := all.loadTimed(t, blows, toMillisecond, func(at float64) float64 { return at + 18 }, false)
		if !strings.Contains(strings.Join(survey.Warnings, "\n"), "18 s late") || survey.TriggerError != 0 {
			t.Errorf("got %q", survey.Warnings)
		}
	})
	t.Run("one node on GPS time", func(t *testing.T) {
		survey := twelveNodes(blows, random, 18*time.Second).loadTimed(t, blows, toMillisecond, exact, true)
		checkStacks(t, survey, 3, 4, 0)
		checkWarnings(t, survey, "the clock of station XX.N5 is 18 s fast")
	})
}

func TestLoad_blowsEndToEnd(t *testing.T) {
	random := rand.New(rand.NewSource(1))
	record := func(seconds float64, times ...float64) []seismic.Trace {
		var blows []struck
		for _, at := range times {
			blows = append(blows, struck{at, -5})
		}
		traces := plainBlow(-5)
		for k := range traces {
			traces[k].Samples = listening(traces[k].Receiver[0], blows, 1000, seconds, random)
		}
		return traces
	}
	for name, c := range map[string]struct {
		traces []seismic.Trace
		within float64
	}{
		"joined records":     {record(2, 0, 0.5, 1, 1.5), 0},
		"left running":       {record(9, 1.3, 2.9071, 5.2, 7.4444), onsetError},
		"the last cut short": {record(4.2, 0, 1, 2, 3, 4), 0},
	} {
		t.Run(name, func(t *testing.T) {
			survey := files{"a.sgy": c.traces}.mustLoad(t, Options{Mend: true})
			checkStacks(t, survey, 1, 4, c.within)
			checkWarnings(t, survey, "it holds 4 blows")
		})
	}
	bounced := record(1.5, 0)
	for k, bounce := range record(1.5, 0.6) {
		floats.AddScaled(bounced[k].Samples, 0.25, bounce.Samples)
	}
	if survey := (files{"a.sgy": bounced}).mustLoad(t, Options{Mend: true}); len(survey.Shots[0].Traces[0].Samples) != 1500 || !slices.Equal(survey.Shots[0].Files, []string{"a.sgy"}) {
		t.Errorf("a bounce is taken for a blow: %q", survey.Warnings)
	}
}
