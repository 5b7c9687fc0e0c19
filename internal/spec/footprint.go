package spec

import (
	"fmt"
	"math"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/solver"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Needs is what a run takes on a cluster, in bytes.
type Needs struct {
	LeaderMemory, WorkerMemory int64 // of a pod
	Disk                       int64
}

// Footprint checks that a run can be inverted, and sizes it. It reads no file: typical ones stand in for them.
func Footprint(run *v1alpha1.InversionRun, pods, ranksPerPod, threadsPerRank int) (Needs, error) {
	converted, err := (&converter{spec: &run.Spec}).convert()
	if err != nil {
		return Needs{}, err
	}
	plan, err := solver.Estimate(converted.Problem, pods*ranksPerPod, threadsPerRank)
	if err != nil {
		return Needs{}, err
	}
	others := int64(ranksPerPod-1) * plan.WorkerMemory
	return Needs{plan.LeaderMemory + others, plan.WorkerMemory + others, plan.Disk}, nil
}

// standInMaterial lies within the bounds, and is otherwise too soft to make a given time step unstable.
func (c *converter) standInMaterial() problem.Material {
	const density = 2000
	bounds := c.Problem.Optimizer.Bounds
	if vs, vp := bounds[problem.Vs], bounds[problem.Vp]; vs[0] > 0 || vp[0] > 0 {
		return problem.FromSpeeds(max(vs[0], vp[0]/1e3, 1), max(vp[0], math.Sqrt2*max(vs[0], 1)*(1+1e-12)), density)
	}
	return problem.Material{Lambda: bounds[problem.Lambda][0] * megapascal, Mu: max(bounds[problem.Mu][0], 0.1) * megapascal, Density: density}
}

// standInRecords gives every shot a usual spread along the domain's diagonal, or the spec's own receivers.
// Shots that come from the records are taken to be one for each entry of files, and at least 8.
func (c *converter) standInRecords(options fieldsurvey.Options) {
	const channels, fewestShots = 48, 8
	d, record := c.Problem.Domain, &problem.Record{Interval: 1}
	add := func(at [2]float64) {
		record.Traces = append(record.Traces, problem.Trace{At: at, Samples: []float64{0}})
	}
	if c.surveyedInField() {
		for k := range channels {
			along := float64(k) / (channels - 1)
			add([2]float64{d.X[0] + along*(d.X[1]-d.X[0]), d.Y[0] + along*(d.Y[1]-d.Y[0])})
		}
		files := 0
		for _, group := range options.Records {
			files += len(group.Files)
		}
		for k := range min(max(files, fewestShots), 4096) {
			c.Problem.Shots = append(c.Problem.Shots, problem.Shot{Name: fmt.Sprint(k), Point: &problem.Point{At: record.Traces[0].At, Force: 1}})
		}
	}
	const mostReceivers = 1 << 14 // keeps an absurd grid quick; the solver then rejects it
	for number := 1; number <= mostReceivers && !c.surveyedInField(); number++ {
		if at, found := c.Problem.Receivers.Position(number); found {
			for range 3 { // components
				add(at)
			}
		}
	}
	for k := range c.Problem.Shots {
		c.Problem.Shots[k].Record = record
	}
}
