package cli

import (
	"fmt"
	"io"
	"io/fs"
	"unicode/utf8"

	"github.com/spf13/cobra"
	"sigs.k8s.io/yaml"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/solver"
)

// coverEdits change a report's cover, one for each flag that was given.
type coverEdits []func(*v1alpha1.Cover)

func coverFlags(command *cobra.Command) *coverEdits {
	const mostCharacters = 200 // as in the spec
	edits := &coverEdits{}
	add := func(name, usage string, field func(*v1alpha1.Cover) *v1alpha1.CoverText) {
		command.Flags().Func(name, usage+", for the report's cover", func(text string) error {
			if utf8.RuneCountInString(text) > mostCharacters {
				return fmt.Errorf("it may have at most %d characters", mostCharacters)
			}
			*edits = append(*edits, func(c *v1alpha1.Cover) { *field(c) = v1alpha1.CoverText(text) })
			return nil
		})
	}
	add("project", "the project's `name` or number", func(c *v1alpha1.Cover) *v1alpha1.CoverText { return &c.Project })
	add("client", "the client's `name`", func(c *v1alpha1.Cover) *v1alpha1.CoverText { return &c.Client })
	add("date", "the `date` of issue", func(c *v1alpha1.Cover) *v1alpha1.CoverText { return &c.Date })
	add("author", "the `name` of who prepared it", func(c *v1alpha1.Cover) *v1alpha1.CoverText { return &c.Author })
	add("checker", "the `name` of who checked it", func(c *v1alpha1.Cover) *v1alpha1.CoverText { return &c.Checker })
	return edits
}

// applied leaves a report alone if there are no edits. It may be nil.
func (edits coverEdits) applied(report *v1alpha1.Report) *v1alpha1.Report {
	for _, edit := range edits {
		if report == nil {
			report = &v1alpha1.Report{}
		}
		if report.Cover == nil {
			report.Cover = &v1alpha1.Cover{}
		}
		edit(report.Cover)
	}
	return report
}

// keepIn edits the spec in a run's folder, from which its report is built.
func (edits coverEdits) keepIn(folder solver.Store) error {
	if len(edits) == 0 {
		return nil
	}
	var run v1alpha1.InversionRun
	text, err := fs.ReadFile(folder, protocol.SpecFile)
	if err != nil {
		return err
	} else if err := yaml.UnmarshalStrict(text, &run); err != nil { // or a later release's fields would be lost
		return fmt.Errorf("%s: %w", protocol.SpecFile, err)
	}
	run.Spec.Report = edits.applied(run.Spec.Report)
	return folder.Write(protocol.SpecFile, func(w io.Writer) error { return writeYAML(w, run) })
}

func writeYAML(w io.Writer, value any) error {
	text, err := yaml.Marshal(value)
	if err == nil {
		_, err = w.Write(text)
	}
	return err
}
