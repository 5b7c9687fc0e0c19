package spec

import (
	"cmp"
	"fmt"
	"io/fs"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"k8s.io/utils/ptr"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/records"
	"github.com/terrafwi/terrafwi/internal/format/strictfs"
	"github.com/terrafwi/terrafwi/internal/run/results"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Files is where the files that a spec names are found.
type Files struct {
	Inputs  fs.FS
	FromRun func(name string) fs.FS // the folder of another run

	// Records, if set, have been read from the Inputs already, just as the spec asks.
	Records *records.Set
}

// Converted is a spec as the solver takes it.
type Converted struct {
	Problem problem.Problem
	results.Place
	Warnings []string

	FileField string // the first field that names a file among the inputs, if any does

	Sketch    *results.Survey     // of field records, for the page
	Report    *v1alpha1.Report    // with the boreholes' files read into their logs
	Boreholes []v1alpha1.Borehole // of the observations, likewise

	// Site takes the place of the Problem if the model comes from the records.
	Site *Site

	read *records.Set
}

// Records are the field records, or those of a rehearsal once it has been made. Otherwise they are nil.
func (c Converted) Records() *records.Set {
	if c.Site != nil {
		return c.Site.read
	}
	return c.read
}

// Convert applies the defaults and reads the files. It checks the CRD's limits and what the problem's types
// cannot express, and leaves the rest to the solver. A fault in the spec or a file is a *problem.InputError.
func Convert(run *v1alpha1.InversionRun, files Files) (Converted, error) {
	return (&converter{files: &files}).convert(run)
}

// ConvertWithoutFiles checks what it can of a spec that is bound for a pod, without reading a file. fileField is the
// first field that names one among the inputs. The problem is whole only if that is empty, and so is initialModel.fromRun.
func ConvertWithoutFiles(run *v1alpha1.InversionRun) (converted Converted, fileField string, err error) {
	c := &converter{}
	converted, err = c.convert(run)
	return converted, converted.FileField, err
}

// converter keeps the first fault that it meets, and carries on with zero values.
type converter struct {
	Converted
	given  *v1alpha1.InversionRunSpec // as it was written
	spec   *v1alpha1.InversionRunSpec // with the CRD's defaults, and within its limits on numbers, words and lists
	files  *Files                     // nil if they are out of reach
	pulses map[v1alpha1.Name]problem.Pulse
	err    error

	tie *fieldsurvey.Tie // if the elevations put the records on the map
}

func (c *converter) convert(run *v1alpha1.InversionRun) (Converted, error) {
	c.given = &run.Spec
	if c.spec, c.err = withDefaults(run.Spec); c.err != nil {
		return Converted{}, c.err
	}
	s, p := c.spec, &c.Problem
	if s.Domain.Order != nil {
		p.Domain = domain(s.Domain)
	}
	p.Optimizer = c.optimizer(s.Optimizer)
	if FromRecords(s) {
		c.fromRecords()
	} else {
		c.require("domain", s.Domain.Order != nil)
		c.require("pulses", s.Pulses != nil)
		c.require("continuation", s.Continuation != nil)
		p.Initial = c.model("initialModel", s.InitialModel)
	}
	if a := s.Attenuation; a != nil {
		p.Attenuation = &problem.Attenuation{Q: a.Q, Band: c.optionalRange("attenuation.band", a.Band)}
	}
	c.readPulses()
	if !c.surveyedInField() && c.Site == nil {
		c.readTopography()
	}
	p.Shots, p.Receivers = c.shots(), c.receivers(s.Receivers)
	c.observations()
	c.readBoreholes()
	p.Regularization = c.regularization(s.Regularization)
	for k, stage := range s.Continuation {
		p.Stages = append(p.Stages, c.stage(fmt.Sprintf("continuation[%d]", k), stage, k == len(s.Continuation)-1))
	}
	p.TimeStep = ptr.Deref(s.Solver.TimeStep, 0)
	p.Double = choose(c, "solver.precision", s.Solver.Precision, map[string]bool{"Single": false, "Double": true})
	p.WavefieldMemory = int64(*s.Solver.WavefieldMemoryMiB) << 20
	if c.Site != nil {
		if c.rehearses() && c.err == nil {
			c.planRehearsal()
		}
		c.Site.Options.Inversion = c.givenInversion(*p)
		c.Problem = problem.Problem{}
	}
	return c.Converted, c.err
}

// keep takes a fault that names its field already, or nil.
func (c *converter) keep(err error) { c.err = cmp.Or(c.err, err) }

func (c *converter) fail(field, format string, args ...any) {
	for _, arg := range args {
		if err, _ := arg.(error); c.err == nil && strictfs.IsFault(err) { // the storage is at fault, not the spec
			c.err = fmt.Errorf("spec.%s: %w", field, err)
		}
	}
	if c.err == nil {
		c.err = problem.Invalid(field, format, args...)
	}
}

func (c *converter) require(field string, given bool) {
	if !given {
		c.fail(field, "is required, unless initialModel is left out or has fromRecords")
	}
}

func domain(d v1alpha1.Domain) problem.Domain {
	return problem.Domain{
		X: problem.Range(d.XRange), Y: problem.Range(d.YRange),
		Depth: d.Depth, ElementSize: d.ElementSize, Order: int(*d.Order), ShotMargin: ptr.Deref(d.ShotMargin, 0),
		PML: problem.PML{
			Thickness: ptr.Deref(d.PML.Thickness, 0), Beta: ptr.Deref(d.PML.Beta, 0),
			Alpha: *d.PML.Alpha, Exponent: int(*d.PML.Exponent),
		},
	}
}

// optionalRange is zero if the range is left out, so it may not be given as zero.
func (c *converter) optionalRange(field string, list []float64) problem.Range {
	if list == nil {
		return problem.Range{}
	}
	r := problem.Range(list)
	if r == (problem.Range{}) {
		c.fail(field, "the limits must differ, in %v", r)
	}
	return r
}

func (c *converter) exactlyOne(field, names string, given ...bool) bool {
	if first := slices.Index(given, true); first < 0 || slices.Contains(given[first+1:], true) {
		c.fail(field, "give exactly one of %s", names)
		return false
	}
	return true
}

var namePattern = regexp.MustCompile(`^[A-Za-z0-9][-A-Za-z0-9_]{0,62}$`)

// name checks a name that will be part of file names, which some systems take without regard to case.
func (c *converter) name(field string, name v1alpha1.Name, taken map[string]bool) string {
	folded := strings.ToLower(string(name))
	switch {
	case !namePattern.MatchString(string(name)):
		c.fail(field+".name", "%q must be 1 to 63 letters, digits, - and _, and start with a letter or digit", name)
	case taken[folded]:
		c.fail(field+".name", "%q is used twice", name)
	}
	taken[folded] = true
	return string(name)
}

// choose translates one of a field's words.
func choose[W ~string, T any](c *converter, field string, word W, meanings map[W]T) T {
	meaning, ok := meanings[word]
	if !ok {
		c.fail(field, "this solver knows %v, not %q", slices.Sorted(maps.Keys(meanings)), word)
	}
	return meaning
}

// readable reports whether files should be read. Where they are out of reach, the run is bound for a pod,
// and so their paths must stay within the inputs.
func (c *converter) readable(field string, paths ...string) bool {
	for _, path := range paths {
		if path == "" {
			continue
		}
		c.FileField = cmp.Or(c.FileField, field)
		if c.files == nil && !filepath.IsLocal(path) {
			c.fail(field, "%q must be relative to the inputs and stay inside them", path)
		}
	}
	return c.files != nil && c.err == nil
}
