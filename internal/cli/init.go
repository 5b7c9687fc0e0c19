package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/terrafwi/terrafwi/internal/field/draft"
	"github.com/terrafwi/terrafwi/internal/field/records"
	"github.com/terrafwi/terrafwi/internal/format/atomicfile"
	"github.com/terrafwi/terrafwi/internal/format/strictfs"
	"github.com/terrafwi/terrafwi/internal/report"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/internal/run/runfolder"
	"github.com/terrafwi/terrafwi/internal/spec"
	"github.com/terrafwi/terrafwi/solver"
)

func initCommand() *cobra.Command {
	var c draft.Choices
	var out, page string
	command := &cobra.Command{
		Use:   "init FILES...",
		Short: "Write a spec for field records, and draw how well layers fit them",
		Long: `Write a spec that inverts records: files, folders or zips of SEG-2, SEG-Y, SEG-D, SU, SAC, MiniSEED or text.

It fits layers to the records, as a run will, prints what they give, and draws the fit and the survey on a page.`,
		Example: `  solver init line1/*.dat --geophone 4.5 --out line1.yaml    # and line1.html
  solver init *.seg2 --receivers receivers.csv --shots shots.csv > site.yaml`,
		Args: filesOrOthers(&c),
	}
	flags := command.Flags()
	flags.StringVarP(&out, "out", "o", "", "the file to create (default: standard output)")
	flags.StringVar(&page, "page", "", "the page to create (default: --out with the ending .html, if there is no such file)")
	flags.StringVar(&c.Name, "name", "survey", "the run's name")
	recordFlags(command, &c)
	fitFlags(command, &c)
	assumed := map[string]**float64{"poisson": &c.Poisson, "density": &c.Density, "q": &c.Q}
	const found = ", which is found from the records unless this or --vs is given"
	flags.Float64("poisson", 0.33, "Poisson's ratio above the water table"+found)
	flags.Float64("density", 1900, "the density in kg/m³"+found)
	flags.Float64("q", 20, "the quality factor"+found)
	flags.Float64Var(&c.Vs, "vs", 0, "start from this uniform Vs, in m/s, without layers or error bars")
	command.RunE = func(command *cobra.Command, files []string) error {
		for name, choice := range assumed {
			if value, _ := flags.GetFloat64(name); flags.Changed(name) {
				*choice = &value
			}
		}
		if beside := strings.TrimSuffix(out, filepath.Ext(out)) + ".html"; page == "" && out != "" && beside != out && absent(beside) == nil {
			page = beside
		}
		if err := cmp.Or(absent(out), absent(page)); err != nil { // before the work
			return err
		}
		c.Files = files
		screen := newDisplay(command.ErrOrStderr())
		text, m, err := propose(c, filepath.Dir(out))
		screen.warn(m.warnings)
		if err != nil {
			return err
		}
		if err := try(command.Context(), m, page, screen); err != nil {
			return err
		}
		if out == "" {
			_, err = command.OutOrStdout().Write(text)
			return err
		}
		return createFile(out, text)
	}
	return command
}

// propose drafts a spec that will be kept in dir.
func propose(c draft.Choices, dir string) (text []byte, m manifest, err error) {
	if p := c.Poisson; p != nil && !(*p >= 0 && *p <= 0.49) {
		return nil, m, fmt.Errorf("--poisson must be from 0 to 0.49, not %g", *p)
	}
	if !(c.Vs == 0 || (c.Vs >= 10 && c.Vs <= 5000)) {
		return nil, m, fmt.Errorf("--vs must be from 10 to 5000 m/s, not %g", c.Vs)
	}
	if c.Vs > 0 && c.Other.Any() {
		return nil, m, errors.New("--vs cannot go with --noise, --curve or --picks, which need the layers")
	}
	c.Files, c.Other.Noise, c.Other.Curves = slices.Clone(c.Files), slices.Clone(c.Other.Noise), slices.Clone(c.Other.Curves)
	paths := []*string{&c.Geometry.Table, &c.Geometry.Receivers, &c.Geometry.Shots, &c.Topography.File, &c.ShotTimes, &c.Other.Picks}
	for _, list := range [][]string{c.Files, c.Other.Noise, c.Other.Curves} {
		for k := range list {
			paths = append(paths, &list[k])
		}
	}
	for _, path := range paths {
		*path = seenFrom(dir, *path)
	}
	set, err := records.Read(strictfs.Anywhere(dir), c.Options(), c.Other)
	if err != nil {
		return nil, m, err
	}
	text, warnings, err := draft.Manifest(set.Survey, c)
	m = manifest{dir: dir, warnings: slices.Concat(set.Warnings, warnings)}
	if err != nil {
		return nil, m, err
	}
	// Where the spec states a unit, a frame on the map or a kind of blow that was only found or assumed, it reads the files its own way.
	if set.Geometry == c.Geometry && set.Tie == nil && c.Vs == 0 {
		m.records = set
	}
	if m.run, err = spec.Parse(text); err != nil {
		return nil, m, wouldNotRun(err)
	}
	return text, m, nil
}

func wouldNotRun(cause error) error {
	return fmt.Errorf("the spec would not run, so check the options and the geometry: %w", cause)
}

// try checks that a spec runs. If its model comes from the records, it takes a run as far as the layers,
// in a folder of its own, and keeps the report as the page.
func try(ctx context.Context, m manifest, page string, screen *display) error {
	run := m.run
	converted, err := spec.Convert(run, spec.Files{Inputs: strictfs.Anywhere(m.dir), Records: m.records})
	if err == nil && converted.Site == nil {
		_, err = solver.Check(converted.Problem)
	}
	if err != nil {
		return wouldNotRun(err)
	}
	converted.Warnings = together(m.warnings, converted.Warnings)
	if converted.Site == nil {
		return createSurveyPage(page, run.Name, converted.Sketch, converted.Warnings)
	}
	scratch, err := os.MkdirTemp("", "terrafwi-init")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	r := &recorder{
		loaded: loaded{Converted: converted, run: run}, folder: runfolder.At(atomicfile.OS{}, scratch), buildReport: report.Build, display: screen,
		pause: func() bool { return true }, // before any 3D inversion
	}
	err = r.runSite(ctx, nil, nil)
	stagesFollow := errors.Is(err, solver.ErrPaused)
	if stagesFollow {
		err = nil
	} else if err == nil {
		err = r.finish(nil)
	}
	if screen.end(); ctx.Err() != nil {
		return context.Cause(ctx)
	} else if err != nil { // the crew needs the survey's page most now
		return errors.Join(err, createSurveyPage(page, run.Name, converted.Sketch, converted.Warnings))
	}
	facts := r.summary()
	if stagesFollow {
		facts.add("Next", "the layers leave more than noise, so a run will add a 3D inversion")
	}
	if page != "" {
		drawn, err := fs.ReadFile(r.folder, protocol.PageFile)
		if err == nil {
			err = createFile(page, drawn)
		}
		if err != nil {
			return err
		}
		facts.add("The fit", "%s", page)
	}
	return facts.write(screen.out)
}

// together lists each warning once.
func together(first, second []string) []string {
	return append(first, slices.DeleteFunc(second, func(warning string) bool { return slices.Contains(first, warning) })...)
}

// seenFrom is a path relative to dir if it lies within it, so that the two can move together, and absolute otherwise.
// An absolute path stays so for the working folder, since standard output may be sent anywhere.
func seenFrom(dir, path string) string {
	absolute, pathErr := filepath.Abs(path)
	base, dirErr := filepath.Abs(dir)
	if path == "" || cmp.Or(pathErr, dirErr) != nil {
		return path
	}
	if relative, err := filepath.Rel(base, absolute); err == nil && filepath.IsLocal(relative) && (dir != "." || !filepath.IsAbs(path)) {
		return filepath.ToSlash(relative)
	}
	return filepath.ToSlash(absolute)
}

// absent fails if there is a file at a path.
func absent(path string) error {
	switch _, err := os.Lstat(path); {
	case err == nil:
		return fmt.Errorf("%s exists already; remove it, or choose another name", path)
	case !errors.Is(err, fs.ErrNotExist):
		return err
	}
	return nil
}

// createFile writes a whole file where there is none.
func createFile(path string, content []byte) error {
	return atomicfile.Writer{Allowed: func() error { return absent(path) }}.Write(path, atomicfile.Content(content))
}
