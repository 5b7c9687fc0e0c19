package engine

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas32"
	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/solves"
	"github.com/terrafwi/terrafwi/solver/internal/data/survey"
	"github.com/terrafwi/terrafwi/solver/internal/model/mesh"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/partition"
	"github.com/terrafwi/terrafwi/solver/internal/setup"
	"github.com/terrafwi/terrafwi/solver/internal/wave"
	"github.com/terrafwi/terrafwi/solver/internal/wave/tape"
)

// BatchJob is a batch of independent solves, laid out on the resources. Each solve stays within one rank.
type BatchJob struct {
	solves.Batch
	Loads []solves.Load

	Scheme        wave.Scheme
	Stride        int // time steps per sample
	Teams         int // on each rank
	Decomposition partition.Decomposition
	Memory        int64 // bytes, of each rank
}

// PlanBatch gives each solve one thread, unless there are threads to spare or memory is short.
func PlanBatch(b *solves.Batch, loads []solves.Load, r Resources) *BatchJob {
	j := &BatchJob{Batch: *b, Loads: loads}
	j.Scheme, j.Stride = setup.BatchScheme(b)
	j.Scheme.Path = r.Paths[0]
	for j.Teams = min(r.Threads, (len(loads)+r.Ranks-1)/r.Ranks); ; j.Teams-- {
		const runtime, copiesOfGround, copiesOfResponse = 40 << 20, 8, 3
		j.Decomposition, _ = partition.Best(j.Scheme.Mesh, 1, r.Threads/j.Teams) // one block always fits
		team := wave.Footprint(j.Scheme, j.Decomposition, 0, tape.Tape{}) + copiesOfResponse*4*int64(b.ResponseLen())
		j.Memory = runtime + copiesOfGround*8*int64(len(b.Mu)) + int64(j.Teams)*team
		if j.Teams == 1 || j.Memory*int64(1+r.Neighbours) <= r.Memory {
			return j
		}
	}
}

// responder is a team that takes one load after another.
type responder struct {
	*BatchJob
	solver  wave.Solver
	shot    wave.Shot
	weights [][]complex128 // by Laplace variable and sample
}

func (j *BatchJob) newResponder(tick func()) (*responder, error) {
	solver, err := wave.New(wave.Config{Scheme: j.Scheme, Decomposition: j.Decomposition, Tick: tick})
	if err != nil {
		return nil, err
	}
	density := slices.Clone(j.Density)
	j.Scheme.KeepStable(j.Scheme.Mesh.Whole(), j.Lambda, j.Mu, density)
	solver.SetMaterial(j.Lambda, j.Mu, density)

	r := &responder{BatchJob: j, solver: solver, shot: wave.Shot{Stride: j.Stride, Taylor: true}}
	for half := range 2*j.Scheme.Steps + 1 {
		r.shot.Pulse = append(r.shot.Pulse, j.Pulse(float64(half)*j.Scheme.TimeStep/2))
	}
	for _, sensor := range j.Sensors {
		r.shot.Receivers = append(r.shot.Receivers, j.channel(sensor))
	}
	for _, s := range j.Laplace {
		r.weights = append(r.weights, j.Weights(s))
	}
	return r, nil
}

func (j *BatchJob) channel(load solves.Load) (taps mesh.Channel) {
	for _, force := range load {
		taps = survey.AppendForce(taps, j.Scheme.Mesh, force.At, force.Vector)
	}
	return taps
}

func (r *responder) respond(ctx context.Context, load int) (solves.Response, error) {
	response, shot := make(solves.Response, r.ResponseLen()), r.shot
	shot.Load = r.channel(r.Loads[load])
	if len(r.Windows) > 0 {
		shot.Watch = r.transformInto(response)
	}
	solved, err := r.solver.Forward(ctx, shot, false)
	if err != nil {
		return nil, err
	}
	for sensor, samples := range solved.Traces {
		for n, value := range samples {
			r.Trace(response, sensor)[n] = float32(value)
		}
	}
	// Late and slow growth, as from a trial body in the PML, is damped away with the waves' tail.
	const harmless = 100
	if energy := solved.Energy[:]; !(floats.Sum(energy) <= harmless*floats.Sum(energy[:len(energy)/2])) {
		response[0] = float32(math.NaN())
	}
	return response, nil
}

// transformInto returns a function that adds each sample of the windows to their Laplace transforms.
func (r *responder) transformInto(response solves.Response) func(sample int) {
	vector := func(values []float32) blas32.Vector { return blas32.Vector{N: len(values), Inc: 1, Data: values} }
	var now []float32
	return func(sample int) {
		for window, w := range r.Windows {
			now = slices.Grow(now[:0], 3*w.Len())[:3*w.Len()]
			r.solver.Displacement(w.Low, w.High, now)
			for n, value := range now {
				if -faintest < value && value < faintest {
					now[n] = 0
				}
			}
			for variable, weights := range r.weights {
				reals, imaginaries := r.Field(response, window, variable)
				blas32.Axpy(float32(real(weights[sample])), vector(now), vector(reals))
				blas32.Axpy(float32(imag(weights[sample])), vector(now), vector(imaginaries))
			}
		}
	}
}

// faintest is in metres. Less than that, as ahead of the waves, would give denormal products, which are slow.
const faintest = 1e-24

func checkStable(r solves.Response) error {
	if math.IsNaN(float64(r[0])) {
		return fmt.Errorf("%w in the fit of the volume", ErrUnstable)
	}
	return nil
}
