// Package layers finds the layers under a survey, in steps that can each be kept and resumed.
package layers

import (
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/fit"
	"github.com/terrafwi/terrafwi/internal/fit/measured"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// Estimate is what the records say of the layers.
type Estimate struct {
	Scales *scales.Scales
	Parts  []*Part // in order along x; only a long line has more than one

	// WantsDetail is set if enough is left, beside the noise, for the paper's 3D inversion to explain, should the user ask for that.
	WantsDetail bool

	// Outdated is set if the layers are those of stored format 1, whose search was narrow and whose intervals did not admit rock.
	Outdated bool
}

// Part is a stretch of a survey that has its own band and layers.
type Part struct {
	Scales *scales.Scales
	Core   stats.Range // the x that it answers for; zero if it is the only part

	Done       int            // the number of steps taken
	Candidates []ground.Model // the best first, until the last step
	Section    *ground.Model  // while one is being fitted, or awaits its place among the alternatives
	Volume     *VolumeFit     // likewise
	fit.Posterior

	Findable []Findable // in order of depth

	// SectionTest is set once a section or a volume has been fitted. If that was kept, the Posterior is its own.
	SectionTest *SectionTest

	Incoherent string  // why no surface wave was picked, if none was
	AirSpeed   float64 // m/s, of the air wave that was modelled, or 0
	Refused    string  // why stored format 1 gave no answer, if it gave none

	// Contradiction is set if the records refuse what the user knows.
	Contradiction *Contradiction

	Arrivals Use
	Holes    map[string]Use // by name
	Dissent  []Dissent
}

// Dissent is a kind of data that refuses the flat ground which fits all of them best, and the one that it prefers.
type Dissent struct {
	Kind   measured.Kind
	Ground ground.Model
}

// Contradiction compares the best flat ground that keeps to what is known with the best of any.
type Contradiction struct {
	Free                 ground.Model
	Misfit, MisfitOfFree float64 // shares of the records' weighted energy
}

// StepCount is the Done of a finished part.
func StepCount() int { return len(steps) }

// Finished is false for a checkpoint.
func (e *Estimate) Finished() bool {
	return !slices.ContainsFunc(e.Parts, func(p *Part) bool { return p.Done < len(steps) })
}

// Unexplained reports whether the records constrain nothing.
func (p *Part) Unexplained() bool {
	// The search and the blows' factors explain up to a fifth of pure noise. Where no wave was picked, the fit alone must prove one.
	const mostMisfit, mostWithoutPicks = 0.75, 0.3
	if p.Refused != "" {
		return true
	}
	if p.Incoherent != "" && p.Scales.Source == scales.Shots {
		return !(p.Residual.Whole <= mostWithoutPicks) || p.Simultaneous()
	}
	return !(p.Residual.Whole <= mostMisfit)
}

// Simultaneous reports whether no wave was picked, and the best layers are as fast as any may be. What they explain then reaches
// every sensor at once, as hum does.
func (p *Part) Simultaneous() bool { return p.Incoherent != "" && p.Best.ReachesFastest() }

// SurfaceVs is the least and the greatest along the spread, over half the shortest wavelength in depth.
func (p *Part) SurfaceVs() stats.Range {
	speeds := stats.Empty()
	for _, at := range p.Scales.UnderSpread() {
		speeds = speeds.With(p.Best.ProfileAt(at).Average(0, p.Scales.Wavelengths[0]/2))
	}
	return speeds
}

// SharpContrast is the ratio of SurfaceVs beyond which layers that change smoothly do not hold the ground.
const SharpContrast = 1.5

// wantsDetail asks that stations over an area leave much that is not noise, and that their layers are a fair start. A line has its section.
func (e *Estimate) wantsDetail() bool {
	const ofRecords, ofMisfit = 0.005, 0.2 // less than that is not worth the solves
	p := e.Parts[0]
	return e.Scales.Source == scales.Shots && !e.Scales.IsLine() && p.Residual.Systematic > max(ofRecords, ofMisfit*p.Residual.Whole) && !p.poorStart()
}

// poorStart reports whether a 3D inversion from these layers would skip cycles, or take for ground what its waves lack.
func (p *Part) poorStart() bool {
	const mostMisfit, mostSystematic = 0.5, 0.08
	speeds := p.SurfaceVs()
	switch {
	case p.Incoherent != "", p.AirSpeed > 0, p.Contradiction != nil:
		return true
	case p.Residual.Whole > mostMisfit, speeds[1] > SharpContrast*speeds[0]:
		return true
	}
	return p.Residual.Systematic > mostSystematic && !p.Scales.Steep() // steep slopes scatter waves, which 3D does hold
}

// Q is that of the ground through which the waves mostly run.
func Q(m ground.Model) float64 { return m.Column(m.Columns()/2).Q(0, m.Scales.Wavelengths.Middle()/2) }

// PartAt is the part that answers for a place. A shift from −1 to 1 moves the cuts across the ground that is blended.
func (e *Estimate) PartAt(x, shift float64) *Part {
	for _, part := range e.Parts[:len(e.Parts)-1] {
		if x < part.Core[1]+shift*overlap(e.Scales)/2 {
			return part
		}
	}
	return e.Parts[len(e.Parts)-1]
}

// EvenShift is the k-th of a sequence, any run of which lies evenly from −1 to 1.
func EvenShift(k int) float64 { return 2*math.Mod(float64(k)*math.Phi, 1) - 1 }
