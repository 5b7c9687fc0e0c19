package report

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"sigs.k8s.io/yaml"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/format/modelfile"
	"github.com/terrafwi/terrafwi/internal/image"
	"github.com/terrafwi/terrafwi/internal/layers"
	"github.com/terrafwi/terrafwi/internal/report/figure"
	"github.com/terrafwi/terrafwi/internal/report/site"
	"github.com/terrafwi/terrafwi/internal/run/derived"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/internal/run/results"
	"github.com/terrafwi/terrafwi/solver"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// run is the content of a run's folder. The model and the fit are those of the latest finished stage;
// the status and the history may have gone further.
type run struct {
	manifest v1alpha1.InversionRun
	specText string
	status   v1alpha1.Progress
	history  []solver.Iteration
	fit      results.Fit

	model       *problem.Grid
	target      *problem.Grid // nil unless the observations are synthetic
	sensitivity []float64
	site        site.Site
	surface     *problem.Surface // on the model's columns; nil if no elevation is known
	survey      *results.Survey  // nil without field records

	spectra []dispersion.Spectrum // likewise
	system  mapSystem

	// These are nil unless the model comes from the records.
	layers       *layers.Estimate
	answer       *image.Answer
	low, high, q []float64

	lowVp, highVp []float64 // nil unless first arrivals were fitted

	grounds []layeredGround // only Build works these out
}

func readRun(folder fs.FS) (*run, error) {
	r := &run{}
	stored, err := derived.Read(folder)
	if err != nil {
		return nil, err
	}
	if stored != nil {
		r.layers, r.answer = stored.Layers, &image.Answer{}
	}
	if r.spectra, err = results.ReadDispersion(folder); err != nil {
		return nil, err
	}
	if r.survey, err = results.ReadSurvey(folder); err != nil {
		return nil, err
	}
	if err := r.readModels(folder); err != nil {
		return nil, err
	}
	for _, file := range []struct {
		name  string
		parse func([]byte) error
	}{
		{protocol.SpecFile, func(text []byte) error { return r.parseSpec(text, stored) }},
		{protocol.StatusFile, func(text []byte) error { return json.Unmarshal(text, &r.status) }},
		{protocol.HistoryFile, func(text []byte) (err error) { r.history, err = results.ParseHistory(text); return err }},
		{protocol.FitFile, r.parseFit},
		{protocol.AnswerFile, func(text []byte) error { return json.Unmarshal(text, r.answer) }},
	} {
		if file.name == protocol.AnswerFile && r.answer == nil {
			continue
		}
		text, err := fs.ReadFile(folder, file.name)
		if err != nil {
			return nil, err
		}
		if err := file.parse(text); err != nil {
			return nil, fmt.Errorf("%s: %w", file.name, err)
		}
	}
	r.site, r.system = site.Find(r.model, r.sensitivity), r.findMapSystem()
	return r, nil
}

// parseSpec fills in the stages that were derived.
func (r *run) parseSpec(text []byte, stored *derived.Derived) error {
	r.specText = string(text)
	err := yaml.Unmarshal(text, &r.manifest)
	if inputs := r.manifest.Spec.Inputs; inputs != nil && inputs.URL != protocol.WithoutSignature(inputs).URL { // the first release kept it
		r.manifest.Spec.Inputs = protocol.WithoutSignature(inputs)
		text, err = yaml.Marshal(r.manifest)
		r.specText = string(text)
	}
	s := &r.manifest.Spec
	derives := stored != nil && r.layers.WantsDetail && (r.layers.Outdated || s.Domain.XRange != nil || s.Regularization != nil)
	if s.Continuation == nil && derives && stored.Inversion != nil {
		for _, stage := range stored.Inversion.Stages {
			processing := &v1alpha1.Processing{Band: stage.Comparison.Band[:], Misfit: "Correlation"}
			s.Continuation = append(s.Continuation, v1alpha1.Stage{Pulse: v1alpha1.Name(stage.Pulse.Name), Processing: processing})
		}
	}
	return err
}

func (r *run) readModels(folder fs.FS) (err error) {
	sensitivity := modelfile.Field{Name: results.Sensitivity}
	low, high := modelfile.Field{Name: results.VsLow}, modelfile.Field{Name: results.VsHigh}
	lowVp, highVp := modelfile.Field{Name: results.VpLow, Optional: true}, modelfile.Field{Name: results.VpHigh, Optional: true}
	elevation := modelfile.Field{Name: results.Elevation, Surface: true}
	q := modelfile.Field{Name: results.Q, Optional: true}
	fields := []*modelfile.Field{&sensitivity, &elevation}
	if r.answer != nil {
		fields = append(fields, &low, &high, &lowVp, &highVp, &q)
	}
	r.model, err = readGrid(folder, protocol.ModelFile, fields...)
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%w; a run writes it when its first stage ends", err)
	} else if err != nil {
		return err
	}
	r.sensitivity, r.low, r.high = sensitivity.Values, low.Values, high.Values
	if slices.ContainsFunc(slices.Concat(r.low, r.high), func(vs float64) bool { return !positive(vs) }) {
		return fmt.Errorf("%s: %s and %s must be positive", protocol.ModelFile, low.Name, high.Name)
	}
	if r.lowVp, r.highVp = lowVp.Values, highVp.Values; len(r.lowVp) != len(r.highVp) ||
		slices.ContainsFunc(slices.Concat(r.lowVp, r.highVp), func(vp float64) bool { return !positive(vp) }) {
		return fmt.Errorf("%s: %s and %s go together, and must be positive", protocol.ModelFile, lowVp.Name, highVp.Name)
	}
	if r.q = q.Values; slices.ContainsFunc(r.q, func(q float64) bool { return !(q > 0) }) {
		return fmt.Errorf("%s: %s must be positive", protocol.ModelFile, q.Name)
	}
	if k := slices.IndexFunc(r.sensitivity, func(value float64) bool { return !(value >= 0 && value <= 1) }); k >= 0 {
		return fmt.Errorf("%s: %s must lie between 0 and 1, and is %g at node %d", protocol.ModelFile, sensitivity.Name, r.sensitivity[k], k)
	}
	if elevation.Values != nil {
		if r.surface = (&problem.Surface{X: r.model.X, Y: r.model.Y, Elevation: elevation.Values}); !positive(1 + floats.Norm(elevation.Values, 1)) {
			return fmt.Errorf("%s: %s must be finite", protocol.ModelFile, elevation.Name)
		}
	}
	r.target, err = readGrid(folder, protocol.TargetFile)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	for _, axis := range axes {
		if !slices.Equal(axis.Of(r.model), axis.Of(r.target)) {
			return fmt.Errorf("%s: its %s differs from that of %s", protocol.TargetFile, axis, protocol.ModelFile)
		}
	}
	return nil
}

var axes = []figure.Axis{figure.X, figure.Y, figure.Depth}

func readGrid(folder fs.FS, name string, more ...*modelfile.Field) (*problem.Grid, error) {
	g, err := modelfile.Read(folder, name, more...)
	if err != nil {
		return nil, err
	}
	for _, axis := range axes {
		nodes := axis.Of(g)
		rises := len(nodes) >= 2
		for k := 1; k < len(nodes); k++ {
			rises = rises && positive(nodes[k]-nodes[k-1])
		}
		if !rises {
			return nil, fmt.Errorf("%s: %s must have two or more values, in rising order", name, axis)
		}
	}
	if math.Abs(g.Depth[0]) > site.Rounding {
		return nil, fmt.Errorf("%s: depth must start at 0, not %g", name, g.Depth[0])
	}
	for node := range g.Mu {
		m := g.At(node)
		if vs, vp := m.Speeds(); !positive(vs) || !positive(vp) || !positive(m.Density) {
			return nil, fmt.Errorf("%s: node %d is not a solid: lambda %g, mu %g, density %g", name, node, m.Lambda, m.Mu, m.Density)
		}
	}
	return g, nil
}

// positive is false for infinity and NaN too.
func positive(value float64) bool { return value > 0 && !math.IsInf(value, 1) }

func (r *run) parseFit(text []byte) error {
	if err := json.Unmarshal(text, &r.fit); err != nil {
		return err
	}
	if stages := len(r.manifest.Spec.Continuation); r.fit.Stage < 0 || r.fit.Stage == 0 && r.answer == nil || r.fit.Stage > stages {
		return fmt.Errorf("its stage, %d, is not among the %d of %s", r.fit.Stage, stages, protocol.SpecFile)
	}
	for _, shot := range r.fit.Shots {
		for _, trace := range shot.Traces {
			if shot.Interval <= 0 || len(trace.Observed) < 2 || len(trace.Observed) != len(trace.Computed) {
				return fmt.Errorf("shot %q needs a positive interval, and pairs of traces of one length, two samples or more", shot.Name)
			}
		}
	}
	return nil
}
