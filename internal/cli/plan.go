package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/terrafwi/terrafwi/internal/spec"
	"github.com/terrafwi/terrafwi/site"
	"github.com/terrafwi/terrafwi/solver"
	"github.com/terrafwi/terrafwi/solver/problem"
)

func planCommand() *cobra.Command {
	var c specCommand
	command := &cobra.Command{
		Use:   "plan SPEC",
		Short: "Check a spec, and estimate its size and time",
		Long: `Check a spec, and print its unknowns, time step, resolution, memory and time.

The times come from running the kernels for a moment on this machine, and assume that every stage takes all its iterations.`,
		Example: "  solver plan config/samples/quickstart.yaml\n  solver plan site.yaml --threads 8",
	}
	forPods := command.Flags().Bool("pods", false, "print only the memory and disk that the pods of spec.execution need, as JSON, with --threads in each rank (default: 1)")
	noFit := command.Flags().Bool("no-fit", false, "take the layers from the run's folder; if it has none, plan only their fit")
	command.Flags().StringVarP(&c.out, "out", "o", "", "the run's folder, with --no-fit or if it starts from another run; nothing is written (default: runs/NAME)")
	return c.bind(command, func(ctx context.Context, pool *solver.Pool, l loaded) error {
		if l.Site != nil {
			var rest site.Plan
			var err error
			if *noFit {
				rest, err = l.planFromFolder(ctx, c.folder(l.run))
			} else if err = l.rehearse(ctx, pool, nil); err == nil {
				rest, err = site.Prepare(ctx, l.Site.Records, l.Site.Options, nil, site.Observer{})
			}
			unfitted := errors.Is(err, errUnfitted)
			switch {
			case err != nil && !unfitted:
				return err
			case !rest.Inverts && *forPods:
				needs := l.Site.NeedsOfLayers(&l.run.Spec.Execution)
				needs.LayersOnly = *noFit
				return json.NewEncoder(command.OutOrStdout()).Encode(needs)
			case rest.Volume != nil && *forPods:
				return json.NewEncoder(command.OutOrStdout()).Encode(l.Site.NeedsOfVolume(*rest.Volume, &l.run.Spec.Execution, c.options.Threads))
			case rest.Volume != nil:
				return l.writeVolume(command.OutOrStdout(), *rest.Volume)
			case unfitted:
				return l.writeStages(command.OutOrStdout(), "not known until the layers are found")
			case !rest.Inverts:
				return l.writeStages(command.OutOrStdout(), "none: the run needs no 3D inversion")
			}
			if l.Problem, err = rest.Problem(); err != nil {
				return err
			}
		}
		if *forPods {
			needs, err := spec.Needs(l.Problem, &l.run.Spec.Execution, c.options.Threads)
			if err != nil {
				return err
			}
			return json.NewEncoder(command.OutOrStdout()).Encode(needs)
		}
		plan, err := pool.Plan(ctx, l.Problem)
		if err != nil {
			return err
		}
		facts := planFacts(plan, l.Problem)
		facts.addWarnings(slices.Concat(plan.Warnings, l.Warnings))
		return facts.write(command.OutOrStdout())
	})
}

// writeStages is the whole plan of a run that has no 3D inversion to size.
func (l *loaded) writeStages(w io.Writer, stages string) error {
	var facts factList
	facts.add("Stages", "%s", stages)
	facts.addWarnings(l.Warnings)
	return facts.write(w)
}

func (l *loaded) writeVolume(w io.Writer, v site.VolumePlan) error {
	var facts factList
	facts.add("Volume", "about %s wave solves, and more for each body after the first", grouped(v.Solves))
	facts.add("  At once", "%s, each on one core", grouped(v.AtOnce))
	facts.add("  Each", "%s nodes and %s time steps", grouped(v.Nodes), grouped(v.Steps))
	facts.add("Memory", "%s MiB, and %s MiB for each core", grouped(int(v.Memory>>20)), grouped(int(v.MemoryPerSolve>>20)))
	facts.add("Disk", "up to %s MiB", grouped(int(v.Disk>>20)))
	facts.addWarnings(l.Warnings)
	return facts.write(w)
}

func planFacts(plan solver.Plan, p problem.Problem) (facts factList) {
	facts.add("Nodes", "%s, with a PML of %g m and beta %.4g /s", grouped(plan.Nodes), plan.PMLThickness, plan.PMLBeta)
	facts.add("State unknowns", "%s", grouped(plan.StateUnknowns))
	facts.add("Parameters", "%s (λ and μ at each node of the domain)", grouped(plan.Parameters))
	facts.add("Shots", "%s, of up to %s traces", grouped(plan.Shots), grouped(plan.Traces))
	var bounds []string
	for _, parameter := range slices.Sorted(maps.Keys(plan.Bounds)) {
		unit := map[bool]string{false: "MPa", true: "m/s"}[parameter >= problem.Vs]
		bounds = append(bounds, fmt.Sprintf("%v from %.4g to %.4g %s", parameter, plan.Bounds[parameter][0], plan.Bounds[parameter][1], unit))
	}
	if bounds != nil {
		facts.add("Inverting for", "%s", strings.Join(bounds, ", "))
	}
	var total time.Duration
	for k, s := range plan.Stages {
		total += s.Total
		facts.add(fmt.Sprint("Stage ", k+1), "pulse %s, up to %.3g Hz: %.1f points per wavelength", p.Stages[k].Pulse.Name, s.HighestFrequency, s.NodesPerWavelength)
		facts.add("  Time step", "%g s, %s steps", s.TimeStep, grouped(s.Steps))
		facts.add("  Layout", "%s kernels; %d shot(s) at once, each in %d × %d blocks on %d rank(s)", s.Kernels, s.ShotsAtOnce, s.Blocks[0], s.Blocks[1], s.Ranks[0]*s.Ranks[1])
		facts.add("  Forward", "%s for all shots", roughly(s.Forward))
		if s.Iteration > 0 {
			facts.add("  Iteration", "%s, up to %d times", roughly(s.Iteration), p.Stages[k].Iterations)
		}
		if s.Recomputed > 0 {
			facts.add("  Recomputed", "%.2f forward solves per gradient, to fit in memory", s.Recomputed)
		}
	}
	facts.add("Memory", "%s MiB at the peak", grouped(int(plan.LeaderMemory>>20)))
	if s := plan.Stages[0]; s.Ranks != [2]int{1, 1} {
		facts.add("  Other ranks", "%s MiB each", grouped(int(plan.WorkerMemory>>20)))
	}
	facts.add("Disk", "up to %s MiB", grouped(int(plan.Disk>>20)))
	facts.add("Estimated time", "%s", roughly(total))
	return facts
}

// grouped writes a count with commas between its thousands.
func grouped(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", grouped(n/1000), n%1000)
}
