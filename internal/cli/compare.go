package cli

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/format/atomicfile"
	"github.com/terrafwi/terrafwi/internal/report"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

func compareCommand() *cobra.Command {
	var out string
	command := &cobra.Command{
		Use:   "compare RUN...",
		Short: "Set finished runs side by side",
		Long: `Write one page with the Vs30, the site classes and the profile of each run's folder, and a map of them all.

Where two lines cross, the page compares their profiles there. That needs their positions in one coordinate system.`,
		Example:           "  solver compare runs/line1 runs/line2\n  solver compare runs/* --out site.html",
		Args:              cobra.MinimumNArgs(1),
		ValidArgsFunction: cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs),
		RunE: func(command *cobra.Command, patterns []string) error {
			dirs, err := runFolders(patterns)
			if err != nil {
				return err
			}
			var runs []report.Compared
			for _, dir := range dirs {
				entry := v1alpha1.CampaignEntry{Name: shortName(dir, dirs)}
				runs = append(runs, report.Compared{CampaignEntry: entry, Folder: os.DirFS(dir), Link: linkTo(dir, filepath.Dir(out))})
			}
			if err := (atomicfile.Writer{}).Write(out, func(w io.Writer) error { return report.Compare(w, nil, runs) }); err != nil {
				return err
			}
			var facts factList
			facts.add("Comparison", "%s", out)
			return facts.write(command.OutOrStdout())
		},
	}
	command.Flags().StringVarP(&out, "out", "o", protocol.ComparisonFile, "the page to write")
	return command
}

// runFolders expands the patterns that a shell has left, and passes over an earlier comparison among the folders.
func runFolders(patterns []string) (dirs []string, err error) {
	for _, pattern := range patterns {
		matches := []string{pattern}
		if found, _ := filepath.Glob(pattern); found != nil && absent(pattern) == nil {
			matches = found
		}
		for _, dir := range matches {
			if filepath.Ext(dir) == ".html" {
				continue
			} else if _, err := os.Stat(filepath.Join(dir, protocol.ModelFile)); err != nil {
				return nil, fmt.Errorf("%s is not the folder of a run with a result: %w", dir, err)
			}
			dirs = append(dirs, filepath.Clean(dir))
		}
	}
	if dirs == nil {
		return nil, fmt.Errorf("%s is a page: give the runs' folders", patterns[0])
	}
	return dirs, nil
}

// shortName is a folder's own, unless another has that too.
func shortName(dir string, all []string) string {
	name := filepath.Base(dir)
	if name == "." || slices.ContainsFunc(all, func(other string) bool { return other != dir && filepath.Base(other) == name }) {
		return filepath.ToSlash(dir)
	}
	return name
}

// linkTo is relative where it can be, so that a page and its runs can move together.
func linkTo(dir, from string) string {
	dir, _ = filepath.Abs(dir)
	from, _ = filepath.Abs(from)
	if relative, err := filepath.Rel(from, dir); err == nil {
		return filepath.ToSlash(relative)
	}
	return "/" + filepath.ToSlash(dir) // on another drive
}
