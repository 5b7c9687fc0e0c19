package main

import (
	"fmt"
	"math"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

// experiment is one command of the solver, on a shipped spec with some edits.
type experiment struct {
	name    string
	spec    string   // the file
	edits   []edit   // in order
	command []string // the subcommand, and then its flags
	after   string   // an earlier experiment whose model this one starts from
}

type edit func(*v1alpha1.InversionRunSpec)

func paper(name string) string { return "config/samples/paper/paper-" + name + ".yaml" }
func site(name string) string  { return "hack/validation/sites/" + name + ".yaml" }

func inversion(name, spec string, edits ...edit) experiment {
	return experiment{name: name, spec: spec, edits: edits, command: []string{"run"}}
}

var (
	noiseLevels = []int{1, 5, 10, 20} // per cent
	smallSites  = []string{"hammer", "lenses", "wet-layer"}
	crusts      = []string{"crust-dry", "crust-wet"}
)

// variant is the default with one choice made otherwise.
type variant struct {
	suffix, title string
	edit          edit
}

var variants = []variant{
	{"unsmoothed", "No smoothing", func(s *v1alpha1.InversionRunSpec) { s.Optimizer.Smoothing = []float64{0, 0, 0} }},
	{"even", "Even smoothing over 1 m", func(s *v1alpha1.InversionRunSpec) { s.Optimizer.Smoothing = []float64{1, 1, 1} }},
	{"speeds", "Vs and Vp as parameters", speeds},
	{"unsettled", "No settling", func(s *v1alpha1.InversionRunSpec) {
		for k := range s.Continuation {
			s.Continuation[k].SettleTolerance = new(0.0)
		}
	}},
}

const lambSpec = "test/solver/testdata/lamb.yaml"

// experiments lists the longest first, so that the cores finish together.
func experiments() []experiment {
	longer := iterations(80, 60, 60)
	list := []experiment{
		inversion("full-inclusion", paper("inclusion")),
		inversion("full-three-inclusions", paper("three-inclusions"), iterations(5)),
		inversion("full-smooth-mu", paper("smooth-mu")),
		{name: "gradient-p20", spec: paper("gradient"), command: []string{"check-gradient", "--stage", "1", "--at", "1,1,0", "--at", "1,1,40"}},
		{name: "gradient-p40", spec: paper("gradient"), command: []string{"check-gradient", "--stage", "2", "--at", "1,1,0"}},
		inversion("three-inclusions", paper("three-inclusions"), coarse),
		inversion("smooth-unbiased", paper("smooth-unbiased"), coarse),
		inversion("smooth-recipe", paper("smooth-biased"), coarse),
		inversion("layered-recipe", paper("layered"), coarse, recipe, longer),
		inversion("layered-tikhonov", paper("layered"), coarse, recipe, longer, func(s *v1alpha1.InversionRunSpec) {
			s.Regularization = &v1alpha1.Regularization{Type: "Tikhonov"}
		}),
		inversion("inclusion-recipe", paper("inclusion"), coarse, recipe, longer),
		inversion("smooth", paper("smooth-unbiased"), coarse, iterations(50, 50, 20), func(s *v1alpha1.InversionRunSpec) { s.Optimizer.Preconditioner = "" }),
		inversion("smooth-lambda", paper("smooth-lambda"), coarse),
		inversion("layered", paper("layered"), coarse),
		inversion("inclusion", paper("inclusion"), coarse),
		{name: "lamb", spec: lambSpec, command: []string{"simulate"}},
		{name: "lamb-far", spec: lambSpec, command: []string{"simulate"}, edits: []edit{beyondReach}},
	}
	for _, name := range crusts {
		spec := "test/solver/testdata/" + name + ".yaml"
		list = append(list, experiment{name: name, spec: spec, command: []string{"simulate"}},
			experiment{name: name + "-far", spec: spec, command: []string{"simulate"}, edits: []edit{muchLarger}})
	}
	for _, level := range noiseLevels {
		list = append(list, inversion(noisy(level), paper(noisy(level)), coarse))
	}
	for _, name := range smallSites {
		list = append(list, inversion(name, site(name)), inversion(name+"-recipe", site(name), recipe))
		for _, v := range variants {
			list = append(list, inversion(name+"-"+v.suffix, site(name), v.edit))
		}
	}
	return append(list, twoMeshes()...)
}

func noisy(level int) string { return fmt.Sprint("inclusion-noise-", level) }

// twoMeshes inverts one site on a fine mesh throughout, and again with its first stage on a coarse one.
func twoMeshes() []experiment {
	fine := func(s *v1alpha1.InversionRunSpec) {
		s.Domain.ElementSize, s.Domain.PML.Thickness = 1.25, new(5.0)
		s.Continuation[1].Iterations = new(int32(15))
	}
	second := inversion("meshes-second", site("lenses"), fine, func(s *v1alpha1.InversionRunSpec) {
		s.Continuation, s.InitialModel = s.Continuation[1:], v1alpha1.Model{File: startFile}
	})
	second.after = "meshes-first"
	return []experiment{
		inversion("meshes-first", site("lenses"), iterations(20)),
		inversion("meshes-fine", site("lenses"), fine, iterations(20, 15)),
		second,
	}
}

// coarse doubles the elements of the paper's mesh, which makes a wave solve about 13 times cheaper.
func coarse(s *v1alpha1.InversionRunSpec) {
	s.Domain.ElementSize, s.Domain.PML.Thickness = 2.5, new(7.5)
	s.Receivers.Grid.Spacing, s.Solver.TimeStep = 1.25, new(0.002)
}

func recipe(s *v1alpha1.InversionRunSpec) {
	s.Optimizer.Preconditioner, s.Optimizer.LambdaBiasIterations = "Mass", 50
}

// iterations keeps as many stages as it has limits.
func iterations(limits ...int32) edit {
	return func(s *v1alpha1.InversionRunSpec) {
		s.Continuation = s.Continuation[:len(limits)]
		for k := range limits {
			s.Continuation[k].Iterations = &limits[k]
		}
	}
}

// speeds carries the bounds over to Vs and Vp, in ground of one density.
func speeds(s *v1alpha1.InversionRunSpec) {
	moduli, bounds := s.Optimizer.Bounds, &v1alpha1.Bounds{}
	perMPa := 1e6 / s.InitialModel.Layers[0].Density
	for k, mu := range moduli.MuMPa {
		bounds.Vs, bounds.Vp = append(bounds.Vs, math.Sqrt(perMPa*mu)), append(bounds.Vp, math.Sqrt(perMPa*(moduli.LambdaMPa[k]+2*mu)))
	}
	s.Optimizer.Parameters, s.Optimizer.Bounds = []v1alpha1.Parameter{v1alpha1.ParameterVs, v1alpha1.ParameterVp}, bounds
}

// beyondReach moves the PML of Lamb's problem so far that no echo returns: in 0.45 s a P wave covers 156 m.
func beyondReach(s *v1alpha1.InversionRunSpec) {
	s.Domain.XRange, s.Domain.YRange, s.Domain.Depth = v1alpha1.Range{-87.5, 87.5}, v1alpha1.Range{-85, 85}, 78.75
}

// muchLarger gives a crust 23 times the volume, so that the ground's own loss takes most of the PML's echo.
func muchLarger(s *v1alpha1.InversionRunSpec) {
	s.Domain.XRange, s.Domain.YRange, s.Domain.Depth = v1alpha1.Range{-15, 36}, v1alpha1.Range{-15, 15}, 25.5
}
