package results

import (
	"slices"
	"strings"
	"testing"

	"github.com/terrafwi/terrafwi/solver"
)

func TestStatus_staysWithinTheResourcesLimits(t *testing.T) {
	var p solver.Progress
	for n := range 700 {
		p.History = append(p.History, solver.Iteration{Iteration: n, Misfit: 1 / float64(n+1)})
		s := Status(p, slices.Repeat([]string{strings.Repeat("μ", n)}, n%30))
		if len(s.History) > maxHistory || len(s.History) < min(n+1, maxHistory/2) || s.History[0].Iteration != 0 || int(s.History[len(s.History)-1].Iteration) != n {
			t.Fatalf("after %d iterations the history is %v", n, s.History)
		}
		if len(s.Warnings) > maxWarnings || len(strings.Join(s.Warnings, "")) > maxWarnings*(maxWarningBytes+len("…")) {
			t.Fatalf("there are %d warnings", len(s.Warnings))
		}
	}
}

func TestStatus_hasNoMisfitBeforeItsStageHas(t *testing.T) {
	p := solver.Progress{Stage: 1, History: []solver.Iteration{{Stage: 0, Misfit: 3}}, Fits: []solver.Fit{{Correlation: 0.5}, {Correlation: 1}, {Withheld: true, Correlation: 0.25}}}
	if s := Status(p, nil); s.Misfit != nil || s.Stage != 2 || *s.Correlation != 0.75 || *s.WithheldCorrelation != 0.25 {
		t.Errorf("got %+v", s)
	}
}
