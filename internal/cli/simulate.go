package cli

import (
	"context"
	"fmt"
	"io"
	"math"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/terrafwi/terrafwi/internal/format/atomicfile"
	"github.com/terrafwi/terrafwi/internal/format/seismic"
	"github.com/terrafwi/terrafwi/internal/run/bucket"
	"github.com/terrafwi/terrafwi/internal/run/runfolder"
	"github.com/terrafwi/terrafwi/solver"
	"github.com/terrafwi/terrafwi/solver/problem"
)

func simulateCommand() *cobra.Command {
	var c specCommand
	var format string
	command := &cobra.Command{
		Use:   "simulate SPEC",
		Short: "Run the shots through the initial model",
		Long: `Run every shot through the initial model, with each pulse that a stage uses, for that pulse's longest duration.

It writes DIR/traces/SHOT.PULSE.csv, or .sgy: what the receivers record from t = 0, in SI units, with z up.`,
		Example: `  solver simulate config/samples/quickstart.yaml --out runs/forward
  solver simulate site.yaml --out runs/forward --format segy`,
	}
	command.Flags().StringVarP(&c.out, "out", "o", "", "the folder to write into (default: runs/NAME)")
	command.Flags().StringVar(&format, "format", "csv", "csv or segy")
	return c.bind(command, func(ctx context.Context, pool *solver.Pool, l loaded) error {
		extension, known := map[string]string{"csv": "csv", "segy": "sgy"}[format]
		if !known {
			return fmt.Errorf("%w: --format must be csv or segy, not %q", solver.ErrOptions, format)
		}
		if bucket.IsURL(c.out) {
			return fmt.Errorf("%w: --out must be a local folder; only run writes to a bucket", solver.ErrOptions)
		}
		if err := l.derive(ctx); err != nil {
			return err
		}
		warnings, err := solver.Check(l.Problem)
		if err != nil {
			return err
		}
		printWarnings(command.ErrOrStderr(), append(warnings, l.Warnings...))
		for _, stage := range stagesToSimulate(l.Problem.Stages) {
			err := pool.Simulate(ctx, l.Problem, stage, func(g solver.Gather) error {
				name := filepath.Join("traces", g.Shot+"."+l.Problem.Stages[stage].Pulse.Name+"."+extension)
				if err := runfolder.At(atomicfile.OS{}, c.folder(l.run)).Write(name, func(w io.Writer) error { return writeGather(w, format, g, l.Problem.Domain.Surface) }); err != nil {
					return err
				}
				_, err := fmt.Fprintln(command.OutOrStdout(), filepath.Join(c.folder(l.run), name))
				return err
			})
			if err != nil {
				return err
			}
		}
		return nil
	})
}

// stagesToSimulate is, for each pulse, the first of its longest stages.
func stagesToSimulate(stages []problem.Stage) (chosen []int) {
	places := map[string]int{}
	for k, stage := range stages {
		switch place, seen := places[stage.Pulse.Name]; {
		case !seen:
			places[stage.Pulse.Name], chosen = len(chosen), append(chosen, k)
		case stage.Duration > stages[chosen[place]].Duration:
			chosen[place] = k
		}
	}
	return chosen
}

func writeGather(w io.Writer, format string, g solver.Gather, surface *problem.Surface) error {
	var traces []seismic.Trace
	for _, t := range g.Traces {
		traces = append(traces, seismic.Trace{
			Samples: t.Samples, Interval: g.Interval, Component: seismic.Component(t.Component.String()),
			Source: []float64{g.Source[0], g.Source[1], surface.At(g.Source[0], g.Source[1])}, SourceDepth: g.Depth,
			Receiver: []float64{t.At[0], t.At[1], surface.At(t.At[0], t.At[1]) - t.Depth}, Channel: t.Receiver, Record: 1,
		})
	}
	if format == "csv" {
		return seismic.WriteCSV(w, traces)
	}
	// Most readers know only whole microseconds, and a signed 16-bit count of them and of samples.
	duration := g.Interval * float64(len(g.Traces[0].Samples)-1)
	microseconds := max(min(math.Floor(g.Interval*1e6+1e-6), math.MaxInt16), math.Ceil(duration*1e6/(seismic.MaxSEGYSamples-1)), 1)
	interval := microseconds / 1e6
	for k, trace := range traces {
		traces[k].Samples, traces[k].Interval = problem.Samples{Interval: g.Interval, Values: trace.Samples}.Resample(interval, int(duration/interval+1e-6)+1), interval
	}
	return seismic.WriteSEGY(w, traces, "Simulated shot "+g.Shot, "SI units; the vertical component is positive up")
}
