package image

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/layers"
)

// Grade says how far an answer can be relied on.
type Grade string

// The grades, from the best to the worst.
const (
	Good Grade = "Good" // the image explains the records
	Fair Grade = "Fair" // it explains most of them, and its intervals allow for the rest
	Poor Grade = "Poor" // it is a guide, not a basis for a design
	None Grade = "None" // the records constrain nothing, and there are no figures
)

func (g Grade) rank() int { return slices.Index([]Grade{Good, Fair, Poor, None}, g) }

// Verdict is the one judgement of a run. Every output shows it as it stands here.
type Verdict struct {
	Grade  Grade  `json:"grade"`
	Reason string `json:"reason"` // with the figure that decided
}

// Correlations are those of the image's traces with the records, one for each shot.
type Correlations struct{ Fitted, Withheld []float64 }

// The least mean correlation for each grade. Its square is the share of the energy that the traces have in common:
// about two thirds, and a half.
const goodCorrelation, fairCorrelation = 0.8, 0.7

// sameWaves is the least correlation of two solvers on one ground. The 3D one has a single Q, and a coarser mesh.
const sameWaves = 0.9

// Judge gives the answer its verdict: the worst grade that any test gives, with the reasons for it.
func (i *Image) Judge(c Correlations) {
	a := &i.Answer
	if a.Vs30 == nil && a.RockVp == 0 {
		a.Verdict = Verdict{None, strings.Join(a.Doubts, "; ")}
		return
	}
	findings := []Verdict{judgeFit(c)}
	if source := i.estimate.Scales.Source; source != scales.Shots {
		findings[0] = a.judgeData(source)
	}
	for _, part := range i.estimate.Parts {
		findings = slices.Concat(findings, judgeLayers(part), judgeAgreement(part))
	}
	if check := a.Check; check != nil && !(check.WithSection >= sameWaves) {
		findings = append(findings, Verdict{Fair, fmt.Sprintf(
			"on this section the 3D solver's traces correlate with the section's own at %.3f, where they should reach %g", check.WithSection, sameWaves)})
	}
	if i.estimate.Outdated {
		findings = append(findings, Verdict{Fair, "an earlier release found these layers, with a narrower search and intervals: run again in a new folder"})
	}
	worst := slices.MaxFunc(findings, func(a, b Verdict) int { return cmp.Compare(a.Grade.rank(), b.Grade.rank()) }).Grade
	var reasons []string
	for _, f := range findings {
		if f.Grade == worst {
			reasons = append(reasons, f.Reason)
		}
	}
	const mostReasons = 3 // a long line may have one for each part
	a.Verdict = Verdict{worst, strings.Join(reasons[:min(len(reasons), mostReasons)], "; ")}
	if worst == Poor {
		a.Verdict.Reason += ". Do not design on it"
	}
}

func judgeFit(c Correlations) Verdict {
	correlation, with := stat.Mean(c.Fitted, nil), "the records"
	if withheld := stat.Mean(c.Withheld, nil); withheld < correlation {
		correlation, with = withheld, "the withheld shots"
	}
	figure := fmt.Sprintf("the image's traces correlate with %s at %.3f", with, correlation)
	switch {
	case correlation >= goodCorrelation:
		return Verdict{Good, figure}
	case correlation >= fairCorrelation:
		return Verdict{Fair, fmt.Sprintf("%s, where a good fit has %g or more", figure, goodCorrelation)}
	}
	return Verdict{Poor, fmt.Sprintf("%s, where a fair fit has %g or more", figure, fairCorrelation)}
}

// judgeLayers lists what lowers the grade of one part, however well it fits.
func judgeLayers(p *layers.Part) (findings []Verdict) {
	const (
		markedContrast = 1.2 // one soil seldom changes that much along a spread
		mostOfBand     = 2.0 / 3
	)
	if p.Unexplained() {
		return []Verdict{{Poor, whyUnexplained(p) + ", so the figures leave that stretch out"}}
	}
	if c := p.Contradiction; c != nil {
		findings = append(findings, Verdict{Poor, fmt.Sprintf(
			"%sthe records contradict what was given: with it flat layers leave %.2g %% of them unexplained, and without it %.2g %%",
			layers.Place(p.Core), 100*c.Misfit, 100*c.MisfitOfFree)})
	}
	// Short waves are the hardest to explain, so a fit without them says less.
	if top, whole := p.Best.Band()[1], p.Scales.Band[1]; top < mostOfBand*whole && !p.Best.IsVolume() {
		findings = append(findings, Verdict{Fair, fmt.Sprintf(
			"%sthe line is too long for a section of its shortest waves, so those from %.0f to %.0f Hz were not compared", layers.Place(p.Core), top, whole)})
	}
	// The records cannot tell a wrong spacing from ground that is faster or slower at every depth, so neither is blamed.
	if speeds := p.SurfaceVs(); speeds[1] > markedContrast*speeds[0] && p.Scales.Source == scales.Shots {
		grade := Fair
		if speeds[1] > layers.SharpContrast*speeds[0] && p.Best.Section == nil {
			grade = Poor
		}
		findings = append(findings, Verdict{grade, fmt.Sprintf(
			"%sVs near the surface runs from %.0f to %.0f m/s along the spread, so either the ground changes that much or some channels' spacing is wrong",
			layers.Place(p.Core), speeds[0], speeds[1])})
	}
	return findings
}

func whyUnexplained(p *layers.Part) string {
	if p.Refused != "" {
		return layers.Place(p.Core) + p.Refused
	}
	if p.Volume != nil {
		return "a survey in boreholes has no answer until its volume is fitted"
	}
	why := fmt.Sprintf("%sthe best layers explain only %.0f %% of the records", layers.Place(p.Core), 100*(1-p.Residual.Whole))
	if p.Simultaneous() {
		why = layers.Place(p.Core) + "what the best layers explain reaches every geophone at once, as hum does"
	}
	if p.Incoherent != "" {
		why += ", and " + p.Incoherent
	}
	return why
}
