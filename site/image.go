package site

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"io"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/arrivals"
	"github.com/terrafwi/terrafwi/internal/fit/waveform"
	"github.com/terrafwi/terrafwi/internal/image"
	"github.com/terrafwi/terrafwi/internal/solves"
	"github.com/terrafwi/terrafwi/internal/stats"
	"github.com/terrafwi/terrafwi/solver"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Image is the ground under a survey. Its x runs along the spread, and its depth counts from the local surface.
type Image struct {
	Answer Answer
	Model  *problem.Grid

	// These are indexed like the model's arrays.
	Low, High     []float64 // the 90 % interval of Vs, in m/s
	LowVp, HighVp []float64 // the same of Vp; nil unless first arrivals were fitted
	Q             []float64

	// Sensitivity falls from 1 at the surface to 0.05 at the depth of investigation. Beside the spread it is 0.
	Sensitivity []float64

	// Fits compare some of the shots with this model. The verdict rests on them.
	Fits []solver.Fit

	// Stage is the 3D inversion's that gave the image, from 1, or 0 for the layers, a section or a volume.
	// Stages is the number that the run has, or 1 while a volume is still to come. So an image is final if the two are equal.
	Stage, Stages int

	whole image.Answer
	picks []byte
}

// WriteAnswer writes the answer with all its detail, as answer.json has it.
func (i *Image) WriteAnswer(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(i.whole)
}

// WritePicks writes the first arrivals in pyGIMLi's format, with x and y as the image has them.
func (i *Image) WritePicks(w io.Writer) error {
	_, err := w.Write(i.picks)
	return err
}

func (j *job) newImage(inverted *problem.Grid) *image.Image {
	comparisons := j.Layers.Comparisons(j.records.Survey, j.fit)
	return image.New(j.Layers, inverted, image.Options{RockVs: j.fit.RockVs, Others: j.fit.Others, Known: j.fit.Known, EPSG: j.records.EPSG, Comparisons: comparisons})
}

// deliverLayers computes the fit of the image itself, which is the ensemble's mean and not the best layers. Only a volume needs a solver.
func (j *job) deliverLayers(ctx context.Context, solve solves.Solver) error {
	found := j.newImage(nil)
	fits, err := j.Layers.Fits(j.records.Survey, j.Withheld, found.Ground, j.workers(ctx), solve)
	if err == nil && j.options.CheckIn3D {
		found.Answer.Check, err = j.checkIn3D(ctx)
	}
	if err := cmp.Or(context.Cause(ctx), err); err != nil {
		return err
	}
	return j.deliver(j.judged(found, 0, forDisplay(fits)))
}

func (j *job) imageOfStage(result solver.Result) *Image {
	return j.judged(j.newImage(result.Model), result.Stage+1, result.Fits)
}

func (j *job) judged(found *image.Image, stage int, fits []solver.Fit) *Image {
	var c image.Correlations
	for _, f := range fits {
		if f.Withheld {
			c.Withheld = append(c.Withheld, f.Correlation)
		} else {
			c.Fitted = append(c.Fitted, f.Correlation)
		}
	}
	found.Judge(c)
	stages := len(j.stages())
	if j.fitsVolume() {
		stages = 1
	}
	var picks bytes.Buffer // which cannot fail
	_ = arrivals.Write(&picks, j.fit.Picks.All, j.records.Survey, j.Layers.Scales.IsLine())
	return &Image{
		Answer: newAnswer(found.Answer), Model: found.Model, Low: found.Low, High: found.High, Q: found.Q, Sensitivity: found.Sensitivity,
		Fits: fits, Stage: stage, Stages: stages, whole: found.Answer, LowVp: found.LowVp, HighVp: found.HighVp, picks: picks.Bytes(),
	}
}

// forDisplay gives the layers' fits the form of the solver's: the misfit is the sum over traces of 1 minus their correlation,
// and only a few shots of each kind keep some of their traces.
func forDisplay(all []waveform.ShotFit) (fits []solver.Fit) {
	const mostShots, mostTraces = 4, 48
	byKind := map[bool][]int{}
	for k, f := range all {
		byKind[f.Withheld] = append(byKind[f.Withheld], k)
	}
	for k, f := range all {
		gather := func(samples [][]float64) *solver.Gather {
			g := &solver.Gather{Shot: f.Shot.Name, Source: f.Shot.Source, Interval: f.Interval}
			for n, t := range f.Traces {
				g.Traces = append(g.Traces, t.WithSamples(samples[n]))
			}
			g.Traces = stats.Evenly(g.Traces, mostTraces)
			return g
		}
		fit := solver.Fit{
			Shot: f.Shot.Name, Source: f.Shot.Source, Depth: f.Shot.Depth, Withheld: f.Withheld,
			Correlation: f.Correlation, Misfit: (1 - f.Correlation) * float64(f.Compared),
		}
		if slices.Contains(stats.Evenly(byKind[f.Withheld], mostShots), k) {
			fit.Observed, fit.Computed = gather(f.Observed), gather(f.Computed)
		}
		fits = append(fits, fit)
	}
	return fits
}
