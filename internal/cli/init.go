package cli

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/terrafwi/terrafwi/internal/field/draft"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/format/atomicfile"
	"github.com/terrafwi/terrafwi/internal/spec"
	"github.com/terrafwi/terrafwi/solver"
)

func initCommand() *cobra.Command {
	var c draft.Choices
	var out string
	command := &cobra.Command{
		Use:   "init FILES...",
		Short: "Write a spec for field records",
		Long: `Write a spec that inverts SEG-2, SEG-Y, SU or CSV records of vertical velocity.

The starting model comes from the dispersion of the surface waves, and so do the domain, the mesh and the stages.`,
		Example: `  solver init line1/*.dat --geophone 4.5 --out line1.yaml
  solver init *.seg2 --receivers receivers.csv --shots shots.csv > site.yaml`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(command *cobra.Command, files []string) error {
			c.Files = files
			text, warnings, err := propose(c, filepath.Dir(out))
			printWarnings(command.ErrOrStderr(), warnings)
			if err != nil {
				return err
			}
			if out == "" {
				_, err = command.OutOrStdout().Write(text)
				return err
			}
			return createFile(out, text)
		},
	}
	flags := command.Flags()
	flags.StringVarP(&out, "out", "o", "", "the file to create (default: standard output)")
	flags.StringVar(&c.Name, "name", "survey", "the run's name")
	geometryFlags(command, &c.Geometry)
	flags.Float64Var(&c.Poisson, "poisson", 0.33, "Poisson's ratio")
	flags.Float64Var(&c.Density, "density", 1900, "the density, in kg/m³")
	flags.Float64Var(&c.Q, "q", 20, "the quality factor")
	flags.Float64Var(&c.Geophone, "geophone", 0, "the geophones' natural frequency, in Hz (default: no response)")
	flags.Float64Var(&c.Vs, "vs", 0, "start from this uniform Vs, in m/s (default: a profile from the dispersion)")
	return command
}

// propose drafts a spec that will be kept in dir, and checks that it runs from there.
func propose(c draft.Choices, dir string) (text []byte, warnings []string, err error) {
	if !(c.Poisson >= 0 && c.Poisson <= 0.49) {
		return nil, nil, fmt.Errorf("--poisson must be from 0 to 0.49, not %g", c.Poisson)
	}
	if !(c.Vs == 0 || (c.Vs >= 10 && c.Vs <= 5000)) {
		return nil, nil, fmt.Errorf("--vs must be from 10 to 5000 m/s, not %g", c.Vs)
	}
	c.Files = slices.Clone(c.Files)
	paths := []*string{&c.Geometry.Table, &c.Geometry.Receivers, &c.Geometry.Shots}
	for k := range c.Files {
		paths = append(paths, &c.Files[k])
	}
	for _, path := range paths {
		*path = seenFrom(dir, *path)
	}
	survey, err := fieldsurvey.Load(anywhere(dir), fieldsurvey.Options{Records: []fieldsurvey.Records{{Files: c.Files}}, Geometry: c.Geometry})
	if err != nil {
		return nil, nil, err
	}
	proposal := draft.Propose(survey, c)
	warnings = slices.Concat(survey.Warnings, proposal.Warnings)
	var page bytes.Buffer
	if err := proposal.Write(&page); err != nil {
		return nil, warnings, err
	}
	run, err := spec.Parse(page.Bytes())
	var converted spec.Converted
	if err == nil {
		converted, err = spec.Convert(run, spec.Files{Inputs: anywhere(dir)})
	}
	if err == nil {
		_, err = solver.Check(converted.Problem)
	}
	if err != nil {
		return nil, warnings, fmt.Errorf("the spec would not run, so check the options and the geometry: %w", err)
	}
	return page.Bytes(), warnings, nil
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

// createFile writes a whole file where there is none.
func createFile(path string, content []byte) error {
	absent := func() error {
		switch _, err := os.Lstat(path); {
		case err == nil:
			return fmt.Errorf("%s exists already; remove it, or choose another name", path)
		case !errors.Is(err, fs.ErrNotExist):
			return err
		}
		return nil
	}
	return atomicfile.Writer{Allowed: absent}.Write(path, atomicfile.Content(content))
}
