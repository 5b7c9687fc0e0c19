package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/report/site"
	"github.com/terrafwi/terrafwi/solver"
)

const (
	vs30Depth = 30.0 // m

	// poorCorrelation is where the page of a run without a verdict starts to warn: such traces share less than half of their energy.
	poorCorrelation = 0.7
)

// findings are the numbers for a design report, and the reasons to doubt them.
type findings struct {
	Site          site.Site
	X, Y          [2]float64 // the extent of its columns
	ReachesBottom bool

	Average, TargetAverage, Vs30 *site.Spread
	NoAverage, NoVs30            string // why they are nil

	Inverted, Withheld shotGroup
	Cautions           []string
}

type shotGroup struct {
	Count       int
	Correlation float64 // the mean
}

// invertsVs is false if the model's Vs is still the initial one, or only a guess from Vp.
func (r *run) invertsVs() bool {
	parameters := r.manifest.Spec.Optimizer.Parameters
	if r.answer != nil && r.answer.RockVp > 0 {
		return false
	}
	return len(parameters) == 0 || slices.Contains(parameters, v1alpha1.ParameterMu) || slices.Contains(parameters, v1alpha1.ParameterVs)
}

func (r *run) findings() findings {
	bottom, resolved := slices.Max(r.model.Depth), r.site.ResolvedDepth
	f := findings{Site: r.site, ReachesBottom: resolved == bottom, Inverted: r.shotGroup(false), Withheld: r.shotGroup(true)}
	f.X, f.Y = [2]float64{math.Inf(1), math.Inf(-1)}, [2]float64{math.Inf(1), math.Inf(-1)}
	for _, c := range r.site.Columns {
		f.X, f.Y = [2]float64{min(f.X[0], c.X), max(f.X[1], c.X)}, [2]float64{min(f.Y[0], c.Y), max(f.Y[1], c.Y)}
	}
	switch {
	case !r.invertsVs():
		f.NoAverage = "The run did not invert for Vs or μ."
	case resolved <= site.Rounding:
		f.NoAverage = "No depth is resolved."
	default:
		f.Average, f.Vs30 = r.site.AverageVs(r.model, resolved), r.site.AverageVs(r.model, vs30Depth)
		if r.target != nil {
			f.TargetAverage = r.site.AverageVs(r.target, resolved)
		}
	}
	switch {
	case f.Average == nil:
		f.NoVs30 = f.NoAverage
	case f.Vs30 == nil && f.ReachesBottom:
		f.NoVs30 = fmt.Sprintf("The domain is only %s m deep.", depthText(bottom))
	case f.Vs30 == nil:
		f.NoVs30 = fmt.Sprintf("Only %s m are resolved.", depthText(resolved))
	}
	f.Cautions = r.cautions(f)
	return f
}

func (r *run) cautions(f findings) (cautions []string) {
	if r.status.Phase != v1alpha1.PhaseSucceeded && r.fit.Stage == 0 {
		cautions = append(cautions, "These results are provisional: they are those of the layers, to which a 3D inversion has yet to add.")
	} else if r.status.Phase != v1alpha1.PhaseSucceeded {
		stages := max(len(r.manifest.Spec.Continuation), r.fit.Stage) // the spec does not list a derived one
		cautions = append(cautions, fmt.Sprintf("The run has not finished. These results are provisional: they are those of stage %d of %d.", r.fit.Stage, stages))
	}
	if o := r.manifest.Spec.Observations; r.answer != nil && o != nil && o.Synthetic != nil {
		cautions = append(cautions, "This is a rehearsal. Its records were computed from a made-up ground, so nothing here was measured.")
	}
	if r.answer != nil && r.answer.Verdict.Grade != "" {
		return cautions // the verdict has judged the fit
	}
	if r.answer != nil && r.answer.Doubts != nil {
		cautions = append(cautions, "The records do not support a profile. Do not design on anything here.")
	}
	if r.answer == nil && !slices.ContainsFunc(r.history, func(it solver.Iteration) bool { return it.Iteration > 0 }) {
		cautions = append(cautions, "No iteration has changed the model: this is the initial one.")
	}
	if f.Inverted.Count > 0 && f.Inverted.Correlation < poorCorrelation {
		cautions = append(cautions, fmt.Sprintf("The model fits the records poorly (correlation %.2f). Do not design on it.", f.Inverted.Correlation))
	}
	if f.Withheld.Count > 0 && f.Withheld.Correlation < poorCorrelation {
		cautions = append(cautions, fmt.Sprintf("The model predicts the withheld shots poorly (correlation %.2f). Do not design on it.", f.Withheld.Correlation))
	}
	return cautions
}

func (r *run) shotGroup(withheld bool) (group shotGroup) {
	for _, shot := range r.fit.Shots {
		if shot.Withheld == withheld {
			group.Count++
			group.Correlation += (shot.Correlation - group.Correlation) / float64(group.Count)
		}
	}
	return group
}

// depthText rounds down to the centimetre, so that it never claims more than is resolved.
func depthText(depth float64) string { return fmt.Sprint(math.Floor((depth+site.Rounding)*100) / 100) }
