package report

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/report/site"
	"github.com/terrafwi/terrafwi/internal/testkit/fixture"
)

// graded is a run with levels at the given depths, lit down to one of them. Its slowness falls linearly from
// 10 ms/m, so that the time-averaged Vs to a depth z is 1/(0.01 − 0.0001·z).
func graded(litTo float64, depths ...float64) fixture.Run {
	r := fixture.Line()
	r.Model = fixture.Ground([]float64{0, 4}, []float64{0, 2}, depths, func(_, _, z float64) float64 { return 1 / (0.01 - 0.0002*z) })
	r.Sensitivity = fixture.Sample(r.Model, func(_, _, z float64) float64 { return map[bool]float64{true: 1}[z <= litTo] })
	return r
}

func TestFindings_givesOnlyWhatIsResolved(t *testing.T) {
	onlyVp := graded(40, 0, 20, 40)
	onlyVp.Manifest.Spec.Optimizer.Parameters = []v1alpha1.Parameter{v1alpha1.ParameterVp}
	type outcome struct {
		Average, Vs30 float64
		NoVs30        string
	}
	for name, c := range map[string]struct {
		run  fixture.Run
		want outcome
	}{
		"deeper than 30 m":         {graded(40, 0, 20, 40), outcome{1 / 0.006, 1 / 0.007, ""}},
		"30 m but for rounding":    {graded(30, 0, 30-1e-12), outcome{1 / 0.007, 1 / 0.007, ""}},
		"a millimetre short":       {graded(30, 0, 29.999, 40), outcome{1 / 0.0070001, 0, "Only 29.99 m are resolved."}},
		"30 m is above a dark row": {graded(35, 0, 20, 40), outcome{1 / 0.008, 0, "Only 20 m are resolved."}},
		"a shallow domain":         {graded(40, 0, 10, 20), outcome{1 / 0.008, 0, "The domain is only 20 m deep."}},
		"only the surface is lit":  {graded(0, 0, 20, 40), outcome{0, 0, "No depth is resolved."}},
		"nothing is lit":           {graded(-1, 0, 20, 40), outcome{0, 0, "No depth is resolved."}},
		"Vs was held fixed":        {onlyVp, outcome{0, 0, "The run did not invert for Vs or μ."}},
	} {
		t.Run(name, func(t *testing.T) {
			mean := func(s *site.Spread) float64 {
				if s == nil {
					return 0
				}
				return s.Mean
			}
			f := load(t, c.run).findings()
			if diff := cmp.Diff(c.want, outcome{mean(f.Average), mean(f.Vs30), f.NoVs30}, cmpopts.EquateApprox(5e-13, 0)); diff != "" {
				t.Errorf("(-want +got):\n%s", diff)
			}
		})
	}
}

func TestFindings_cautions(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*fixture.Run)
		want   string
	}{
		"a good run":      {func(*fixture.Run) {}, ""},
		"still running":   {func(r *fixture.Run) { r.Phase, r.Stage = v1alpha1.PhaseRunning, 1 }, "provisional: they are those of stage 2 of 3"},
		"no iteration":    {func(r *fixture.Run) { r.History = r.History[:1] }, "this is the initial one"},
		"a poor fit":      {func(r *fixture.Run) { r.Fits[0].Correlation, r.Fits[1].Correlation = 0.4, 0.8 }, "records poorly (correlation 0.60)"},
		"a poor forecast": {func(r *fixture.Run) { r.Fits[2].Correlation = 0.5 }, "withheld shots poorly (correlation 0.50)"},
	} {
		t.Run(name, func(t *testing.T) {
			r := graded(40, 0, 20, 40)
			c.change(&r)
			got := load(t, r).findings().Cautions
			if len(got) != min(len(c.want), 1) || !strings.Contains(strings.Join(got, ""), c.want) {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}
