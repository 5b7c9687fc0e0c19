package cli

import (
	"cmp"
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/fit"
	"github.com/terrafwi/terrafwi/internal/format/atomicfile"
	"github.com/terrafwi/terrafwi/internal/rehearsal"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/internal/run/results"
	"github.com/terrafwi/terrafwi/internal/run/runfolder"
	"github.com/terrafwi/terrafwi/internal/spec"
	"github.com/terrafwi/terrafwi/internal/stats"
	"github.com/terrafwi/terrafwi/solver"
)

// designer has the flags of the design command.
type designer struct {
	diameter, depth float64
	mapFile         string
	threads         int
}

func designCommand() *cobra.Command {
	var d designer
	command := &cobra.Command{
		Use:   "design SPEC|FOLDER...",
		Short: "Foresee what a survey would show, and propose one",
		Long: `Print the depth of investigation, the intervals and the smallest void that each survey would find.

A SPEC gives the ground, the layout and the noise: it has observations.synthetic, and no initialModel.
The FOLDER of an earlier run from records gives all three too.`,
		Example: `  solver design config/samples/rehearsal.yaml --map voids.csv
  solver design coarse.yaml fine.yaml
  solver design runs/site --void 2 --depth 6`,
		Args: cobra.RangeArgs(1, 16),
		RunE: func(command *cobra.Command, args []string) error {
			return d.run(command.Context(), command.OutOrStdout(), args)
		},
	}
	command.Flags().Float64Var(&d.diameter, "void", 0, "propose a grid for the first survey's ground and area that finds a void of this diameter, in metres")
	command.Flags().Float64Var(&d.depth, "depth", 0, "the depth of that void's centre, in metres")
	command.Flags().StringVar(&d.mapFile, "map", "", "a CSV file for the smallest void under each place")
	command.Flags().IntVar(&d.threads, "threads", 0, "(default: the CPUs it may use)")
	return command
}

func (d designer) run(ctx context.Context, w io.Writer, paths []string) error {
	const deepest = 100 // m
	if (d.diameter != 0 || d.depth != 0) && !(d.diameter > 0 && d.depth > d.diameter/2 && d.depth <= deepest) {
		return fmt.Errorf("%w: give --void with --depth, which must be more than half of it and at most %d m", solver.ErrOptions, deepest)
	}
	var surveys []rehearsal.Survey
	for _, path := range paths {
		s, err := plannedSurvey(path)
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		surveys = append(surveys, s)
	}
	workers := fit.Workers{Context: ctx, Threads: cmp.Or(max(d.threads, 0), runtime.GOMAXPROCS(0))}
	var forecasts []*rehearsal.Forecast
	for k, s := range surveys {
		f, err := s.Foresee(workers)
		if err != nil {
			return fmt.Errorf("%s: %w", paths[k], err)
		}
		facts := forecastFacts(paths[k], s, f)
		if k == 0 && d.diameter > 0 {
			if err := d.propose(&facts, s, f, workers); err != nil {
				return err
			}
		}
		if k+1 < len(surveys) {
			facts = append(facts, "\n")
		}
		if err := facts.write(w); err != nil {
			return err
		}
		forecasts = append(forecasts, f)
	}
	if d.mapFile == "" {
		return nil
	}
	return runfolder.At(atomicfile.OS{}, filepath.Dir(d.mapFile)).Write(filepath.Base(d.mapFile), func(w io.Writer) error { return writeVoidMap(w, forecasts) })
}

func plannedSurvey(path string) (rehearsal.Survey, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		var fits results.Fit
		text, err := fs.ReadFile(os.DirFS(path), protocol.FitFile)
		if err := cmp.Or(err, json.Unmarshal(text, &fits)); err != nil {
			return rehearsal.Survey{}, err
		}
		var sources [][2]float64
		for _, shot := range fits.Shots {
			sources = append(sources, shot.Source)
		}
		return rehearsal.FromRun(os.DirFS(path), sources)
	}
	m, err := readSpec(path)
	if err != nil {
		return rehearsal.Survey{}, err
	}
	converted, err := spec.Convert(m.run, spec.Files{Inputs: openAnywhere(m.dir), FromRun: func(string) fs.FS { return openAnywhere(m.dir) }})
	if err != nil || converted.Site == nil || converted.Site.Rehearsal == nil {
		return rehearsal.Survey{}, cmp.Or(err, errors.New("it needs observations.synthetic, and no initialModel; for field records, give the folder of their run"))
	}
	return *converted.Site.Rehearsal, nil
}

func forecastFacts(name string, s rehearsal.Survey, f *rehearsal.Forecast) (facts factList) {
	a, g := f.Answer, f.Model
	facts.add("Survey", "%s: %d receivers, %d shots, %.0f %% noise", name, len(scales.Receivers(&fieldsurvey.Survey{Shots: s.Shots})), len(s.Shots), 100*s.Noise)
	facts.add("Band", "%.0f to %.0f Hz", a.Band[0], a.Band[1])
	facts.add("Resolved", "to %g m", a.InvestigationDepth)
	facts.add("Vs30", "%.0f m/s (%.0f to %.0f), site class %s", a.Vs30.Value, a.Vs30.Low, a.Vs30.High, a.SiteClass)
	var widths, voids []string
	for _, share := range []float64{0.1, 0.3, 0.6, 0.9} {
		level := floats.NearestIdx(g.Depth, share*a.InvestigationDepth)
		node := (level*len(g.Y)+len(g.Y)/2)*len(g.X) + len(g.X)/2
		widths = append(widths, fmt.Sprintf("±%.0f %% at %.1f m", 50*math.Log(f.High[node]/f.Low[node]), g.Depth[level]))
	}
	facts.add("Vs", "%s", strings.Join(widths, ", "))
	for _, v := range stats.Evenly(a.SmallestVoids, 6) {
		voids = append(voids, fmt.Sprintf("%g m at %g m", v.Diameter, v.Depth))
	}
	text := cmp.Or(strings.Join(voids, ", "), "none at any depth")
	if f.Line && voids != nil {
		text += ", if it runs across the line"
	}
	facts.add("Smallest void", "%s", text)
	return facts
}

func (d designer) propose(facts *factList, s rehearsal.Survey, f *rehearsal.Forecast, workers fit.Workers) error {
	first, last := f.Points.Places[0], f.Points.Places[len(f.Points.Places)-1]
	p, err := s.Propose(f, d.diameter, d.depth, max(last[0]-first[0], last[1]-first[1]), workers)
	grid := fmt.Sprintf("%d × %d geophones %g m apart, with %d × %d shots spread over them, would find one of %.1f m",
		p.Side, p.Side, p.Spacing, p.ShotsPerSide, p.ShotsPerSide, p.Diameter)
	switch {
	case err == nil:
	case !errors.Is(err, rehearsal.ErrOutOfReach):
		return err
	case math.IsInf(p.Diameter, 0):
		grid = err.Error()
	default:
		grid = err.Error() + "; " + grid
	}
	facts.add("Proposal", "for a void of %g m at %g m, %s", d.diameter, d.depth, grid)
	return nil
}

// writeVoidMap numbers the surveys from 1. A diameter is empty where no void would be found.
func writeVoidMap(w io.Writer, forecasts []*rehearsal.Forecast) error {
	rows := [][]string{{"survey", "x", "y", "depth", "diameter"}}
	metres := func(length float64) string {
		if math.IsInf(length, 0) {
			return ""
		}
		return strconv.FormatFloat(length, 'f', 2, 64)
	}
	for k, f := range forecasts {
		for point, diameter := range f.Diameters {
			at := f.Points.At(point)
			rows = append(rows, []string{strconv.Itoa(k + 1), metres(at[0]), metres(at[1]), metres(at[2]), metres(diameter)})
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}
