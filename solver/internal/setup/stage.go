package setup

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/solver/internal/data/misfit"
	"github.com/terrafwi/terrafwi/solver/internal/data/survey"
	"github.com/terrafwi/terrafwi/solver/internal/wave"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Stage is a stage of the schedule, with all that follows from it. New works it out once.
type Stage struct {
	problem.Stage
	Shots

	Highest            float64 // Hz: where the pulse's spectrum ends
	Resolved           float64 // Hz: the highest frequency that is compared
	NodesPerWavelength float64 // of the slowest shear wave in the initial model, at Resolved

	Scheme         wave.Scheme   // without a choice of kernels
	Misfit         misfit.Config // the comparison, on Scheme's time axis
	Sections       Sections
	SnapshotStride int // time steps between the snapshots from which the gradient is summed

	// Synthesis makes the synthetic observations, if there are any, in SynthesisStride steps for each of Scheme.
	Synthesis       wave.Scheme
	SynthesisStride int
}

// Numerics identifies what the solver chose for the stage. A new release, or a stage added later, may change it.
func (s Stage) Numerics() string {
	sum := sha256.Sum256(fmt.Append(nil, s.Scheme.PML, s.Scheme.Attenuation, s.Scheme.TimeStep))
	return hex.EncodeToString(sum[:8])
}

// Shots lists by number the shots that have a trace to compare.
type Shots struct{ Inverted, Withheld []int }

// newStage derives what does not depend on the time step.
func (s *Setup) newStage(given problem.Stage) Stage {
	stage := Stage{Stage: given, Shots: s.shotsWithin(given.Comparison.Offsets), Highest: survey.HighestFrequency(given.Pulse)}
	stage.Resolved = min(stage.Highest, cmp.Or(given.Comparison.Band[1], stage.Highest))
	stage.NodesPerWavelength = s.slowest / stage.Resolved * float64(s.Mesh.Order) / s.Mesh.ElementSize
	return stage
}

func (s *Setup) shotsWithin(offsets problem.Range) Shots {
	shots, known := s.inRange[offsets]
	if known {
		return shots
	}
	for k, shot := range s.Shots {
		switch {
		case offsets != (problem.Range{}) && !slices.ContainsFunc(s.Traces(k), func(trace problem.Trace) bool { return s.within(offsets, k, trace) }):
		case shot.Withheld:
			shots.Withheld = append(shots.Withheld, k)
		default:
			shots.Inverted = append(shots.Inverted, k)
		}
	}
	s.inRange[offsets] = shots
	return shots
}

// deriveTimeAxes completes the stages.
func (s *Setup) deriveTimeAxes() error {
	traces := float64(s.LargestGather() + s.ExtraChannels)
	return each("continuation", s.Stages, func(field string, k int, _ Stage) error {
		stage := &s.Stages[k]
		dt := s.timeStep(stage)
		count := math.Ceil(stage.Duration/dt - 1e-6)
		if !(count >= wave.MinSteps && count <= MaxSteps) {
			return problem.Invalid(field+".duration", "%g s takes %.0f steps of solver.timeStep %g s; it must take from %d to %d", stage.Duration, count, dt, wave.MinSteps, MaxSteps)
		}
		if traces*count > MaxGather {
			return problem.Invalid(field+".duration", "%.0f time steps at %.0f traces make %.3g samples in a shot; the limit is %.3g, so shorten it or use fewer receivers",
				count, traces, traces*count, float64(MaxGather))
		}
		stage.Scheme = s.scheme
		stage.Scheme.TimeStep, stage.Scheme.Steps = dt, int(count)
		stage.Misfit, stage.SnapshotStride, stage.Sections = s.comparison(stage), snapshotStride(stage), s.sections(k)
		if s.Synthetic != nil {
			if stage.Synthesis, stage.SynthesisStride = s.refine(stage.Scheme); stage.Synthesis.Steps > 4*MaxSteps {
				return problem.Invalid("observations.synthetic.model", "is so stiff that stage %d takes %d time steps; the limit is %d", k+1, stage.Synthesis.Steps, 4*MaxSteps)
			}
		}
		return checkSampling(field, stage)
	})
}

// checkSampling checks that the filters and the window fit on a stage's time axis.
func checkSampling(field string, stage *Stage) error {
	c := stage.Misfit
	limit := 0.25 / c.TimeStep // half the Nyquist frequency, beyond which the bilinear transform warps a filter badly
	if g := c.Receivers.Geophone; g != nil && g.Frequency > limit {
		return problem.Invalid("receivers.geophone.frequency", "must be below %.4g Hz at a time step of %g s", limit, c.TimeStep)
	}
	if c.Band[1] > limit {
		return problem.Invalid(field+".processing.band", "must end below %.4g Hz at a time step of %g s", limit, c.TimeStep)
	}
	if c.Trigger+c.Window[0] >= stage.Duration {
		return problem.Invalid(field+".processing.window", "starts after the stage's duration")
	}
	return nil
}

// refine returns the scheme for synthetic observations, and its time steps for each of the given one's.
func (s *Setup) refine(scheme wave.Scheme) (fine wave.Scheme, stride int) {
	scheme.Mesh = s.Mesh.Refined(s.Synthetic.Refinement)
	limit := scheme.StableStep(s.safeStiffness(s.Synthetic.Model))
	stride = max(s.Synthetic.Refinement, int(math.Ceil(min(scheme.TimeStep/limit, MaxSteps))))
	scheme.TimeStep /= float64(stride)
	scheme.Steps *= stride
	return scheme, stride
}

// snapshotStride samples at four times the highest frequency. The product of two fields reaches twice that, and the rest
// is a margin for the edges of the time window. In double precision, which serves checks, every step is kept.
func snapshotStride(stage *Stage) int {
	if stage.Scheme.Double {
		return 1
	}
	rate := 4 * max(stage.Highest, stage.Comparison.Band[1])
	if survey.Onset(stage.Pulse) > abruptOnset {
		rate *= 2
	}
	rate = max(rate, stage.Scheme.PML.Shift) // the gradient in the PML holds integrals that forget at this rate
	const fewestSnapshots = 16
	return max(1, min(int(1/(rate*stage.Scheme.TimeStep)), stage.Scheme.Steps/fewestSnapshots))
}

func (s *Setup) comparison(stage *Stage) misfit.Config {
	c := misfit.Config{
		Comparison: stage.Comparison, Receivers: s.Receivers,
		TimeStep: stage.Scheme.TimeStep, Samples: stage.Scheme.Steps + 1, Highest: stage.Highest,
	}
	if s.Shots[0].Record != nil && c.EstimateWavelet {
		c.Trigger = survey.Trigger(stage.Pulse)
	}
	// Frequencies beyond the pulse's would alias in the snapshots. Records hold them, and a time derivative
	// magnifies the mesh's own ringing into them.
	if (s.Shots[0].Record != nil || s.Receivers.Quantity != problem.Displacement) && c.Band[1] == 0 {
		c.Band[1] = c.Highest
	}
	return c
}
