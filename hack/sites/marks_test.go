package main

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/terrafwi/terrafwi/internal/image"
	"github.com/terrafwi/terrafwi/internal/stats"
	"github.com/terrafwi/terrafwi/internal/testkit/madeup"
)

// answering is a site with a Vs30 of 200 m/s and rock at a depth, and the content of its answer.json.
func answering(t *testing.T, rock float64, answer string) wideResult {
	t.Helper()
	r := wideResult{truth: truth{Vs30: 200, RockDepth: rock}}
	if err := json.Unmarshal([]byte(answer), &r.Answer); err != nil {
		t.Fatal(err)
	}
	return r
}

func withVs30(value, low, high float64) wideResult {
	return wideResult{truth{Vs30: 200}, outcome{Answer: image.Answer{Vs30: &stats.Interval{Value: value, Low: low, High: high}}}}
}

// wantFault takes an empty string for no fault.
func wantFault(t *testing.T, name string, err error, words string) {
	t.Helper()
	if (err == nil) != (words == "") || !strings.Contains(fmt.Sprint(err), words) {
		t.Errorf("%s: got %v, want %q", name, err, words)
	}
}

func TestPassWide(t *testing.T) {
	hit, nearMiss, none := withVs30(205, 190, 220), withVs30(240, 230, 250), wideResult{truth: truth{Vs30: 200}}
	for name, c := range map[string]struct {
		other wideResult
		count int // of 80 sites; the rest are hits
		fault string
	}{
		"85 %":               {nearMiss, 12, ""},
		"95 %":               {nearMiss, 4, ""},
		"too narrow":         {nearMiss, 13, "67 of 80"},
		"too wide":           {nearMiss, 3, "77 of 80"},
		"a few unanswered":   {none, 8, ""},
		"many unanswered":    {none, 13, "67 of 80"},
		"21 % too fast":      {withVs30(242, 230, 250), 8, "242, 230 to 250 m/s, and the truth is 200"},
		"21 % too slow":      {withVs30(158, 150, 170), 8, "158, 150 to 170"},
		"far off but honest": {withVs30(300, 190, 500), 8, "80 of 80"},
		"NaN":                {withVs30(math.NaN(), math.NaN(), math.NaN()), 8, "NaN"},
	} {
		sites := slices.Concat(slices.Repeat([]wideResult{hit}, 80-c.count), slices.Repeat([]wideResult{c.other}, c.count))
		wantFault(t, name, passWide(sites), c.fault)
	}
	wantFault(t, "no sites", passWide(nil), "0 of 0")
	if withVs30(300, 190, 500).missesGrossly() {
		t.Error("an interval that holds the truth is a gross miss")
	}
}

func TestHoldsRock(t *testing.T) {
	const found, below = `{"vs30": {}, "rockDepth": {"value": 3, "low": 0, "high": 5}}`, `{"vs30": {}, "rockBelow": 12}`
	for _, c := range []struct {
		rock   float64
		answer string
		want   bool
	}{{4, found, true}, {6, found, false}, {0, found, false}, {15, below, true}, {0, below, true}, {9, below, false}, {0, `{}`, false}} {
		if got := answering(t, c.rock, c.answer).holdsRock(); got != c.want {
			t.Errorf("rock at %g m and %s: got %t", c.rock, c.answer, got)
		}
	}
}

func TestPrintSummary(t *testing.T) {
	sites := []wideResult{
		answering(t, 5, `{"vs30": {"value": 204, "low": 193.8, "high": 214.2}, "rockDepth": {"low": 4, "high": 6}, "verdict": {"grade": "Good"}}`),
		answering(t, 5, `{"vs30": {"value": 180, "low": 174.6, "high": 185.4}, "rockBelow": 8, "verdict": {"grade": "Good"}}`),
		answering(t, 0, `{"vs30": {"value": 300, "low": 240, "high": 420}, "extrapolated": true, "rockBelow": 8, "verdict": {"grade": "Poor"}}`),
		answering(t, 0, `{"verdict": {"grade": "None"}}`),
		{outcome: outcome{failure: "exit status 1"}},
	}
	sites[0].CPU, sites[1].CPU, sites[2].CPU = 2, 4, 9
	const want = `| Figure | Measured | Extrapolated | All sites |
| --- | --- | --- | --- |
| Vs30's interval holds the truth | 1 of 2 (50 %) | 0 of 1 (0 %) | 1 of 5 (20 %) |
| Over 20 % off, with the truth outside | 0 of 2 (0 %) | 1 of 1 (100 %) | 1 of 5 (20 %) |
| Median error of Vs30 | 6.0 % | 50.0 % | 10.0 % |
| Median half width | 4.0 % | 30.0 % | 5.0 % |
| The rock's interval or least depth holds the truth | 1 of 2 (50 %) | 1 of 1 (100 %) | 2 of 5 (40 %) |
| Grades | 2 Good | 1 Poor | 2 Good, 1 Poor, 1 None, 1 failed |
| Median CPU time | 3.0 s | 9.0 s | 4.0 s |
`
	var got strings.Builder
	if printSummary(&got, sites); got.String() != want {
		t.Errorf("got\n%s", got.String())
	}
}

func asReleased() (results []siteResult) {
	for seed, f := range released {
		r := siteResult{site: madeup.Random(uint64(seed)), answer: image.Answer{Vs30: &stats.Interval{}}}
		r.score = madeup.Score{Error: f[0] / 100, Lateral: f[1] / 100, Average: f[2] / 100, Covered: f[3] / 100, HalfWidth: f[4] / 100}
		if r.site.Bodies != nil {
			r.answer.Anomalies = []image.Anomaly{{}}
		}
		results = append(results, r)
	}
	return results
}

func TestPassMild(t *testing.T) {
	for name, c := range map[string]struct {
		edit  func(*siteResult) // of seed 9, which has a body
		fault string
	}{
		"the same":      {func(*siteResult) {}, ""},
		"better":        {func(r *siteResult) { r.score = madeup.Score{Covered: 1} }, ""},
		"error":         {func(r *siteResult) { r.score.Error += 0.02 }, "the mean error is"},
		"lateral":       {func(r *siteResult) { r.score.Lateral += 0.02 }, "lateral error"},
		"too slow":      {func(r *siteResult) { r.score.Average = -0.05 }, "error of the average"},
		"cover":         {func(r *siteResult) { r.score.Covered = 0.6 }, "cover"},
		"wider":         {func(r *siteResult) { r.score.HalfWidth += 0.02 }, "half width"},
		"NaN":           {func(r *siteResult) { r.score.Error = math.NaN() }, "NaN"},
		"no answer":     {func(r *siteResult) { r.answer.Vs30 = nil }, "seed 9 has no answer"},
		"a missed body": {func(r *siteResult) { r.answer.Anomalies = nil }, "seed 9 has 0 anomalies"},
		"a false body":  {func(r *siteResult) { r.site.Bodies = nil }, "seed 9 has 1 anomalies"},
	} {
		results := asReleased()
		c.edit(&results[9])
		wantFault(t, name, passMild(results), c.fault)
	}
	wantFault(t, "the two hardest seeds alone", passMild(asReleased()[18:]), "")
	other := asReleased()[:1]
	other[0].site.Seed = 100
	wantFault(t, "another seed", passMild(other), "seeds 0 to 19")
}

func TestPassVaried(t *testing.T) {
	site := madeup.Channel()
	line := func(errorOfVs, covered float64, bodies ...image.Anomaly) siteResult {
		return siteResult{site, madeup.Score{Error: errorOfVs, Covered: covered}, image.Answer{Anomalies: bodies}}
	}
	inChannel, beside := image.Anomaly{Center: [3]float64{12, 0, 4}, Contrast: -0.4}, image.Anomaly{Center: [3]float64{2, 0, 4}, Contrast: -0.4}
	for want, lines := range map[string][]siteResult{
		"":             {line(0.03, 0.9, inChannel, inChannel, beside), line(0.03, 0.99), line(0.11, 0.8)},
		"median error": {line(0.03, 0.9), line(0.03, 0.9), line(0.13, 0.9)},
		"must cover":   {line(0.03, 0.97)},
		"may be false": {line(0.03, 0.9, beside), line(0.03, 0.9, beside)},
	} {
		if err := summarise(lines).pass(); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
