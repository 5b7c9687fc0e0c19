package cli

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/terrafwi/terrafwi/internal/format/atomicfile"
	"github.com/terrafwi/terrafwi/internal/report"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/internal/run/runfolder"
)

func reportCommand() *cobra.Command {
	var cover *coverEdits
	command := &cobra.Command{
		Use:   "report DIR",
		Short: "Rebuild a run's report",
		Long: `Rebuild report.html, the figures and the files for other programs from the results in a run's folder.

A run does this itself whenever a stage ends. It needs no checkpoints and no records, and does not disturb
a solver that is running in the folder. What the flags put on the cover is kept in the folder's spec.yaml.`,
		Example: `  solver report runs/quickstart
  solver report runs/line1 --project "Ring road, phase 2" --date "3 May 2027"`,
		Args: cobra.ExactArgs(1),
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
			return nil, cobra.ShellCompDirectiveFilterDirs
		},
		RunE: func(command *cobra.Command, args []string) error {
			dir := args[0]
			if info, err := os.Stat(dir); err != nil {
				return err
			} else if !info.IsDir() {
				return fmt.Errorf("%s is a file: give the run's folder", dir)
			}
			// Taking the folder would count as a new attempt.
			folder := runfolder.At(atomicfile.OS{}, dir)
			err := cover.keepIn(folder)
			if err == nil {
				err = report.Build(folder)
			}
			if err != nil {
				return fmt.Errorf("%s: %w", dir, err)
			}
			var facts factList
			facts.add("Report", "%s", filepath.Join(dir, protocol.PageFile))
			return facts.write(command.OutOrStdout())
		},
	}
	cover = coverFlags(command)
	return command
}
