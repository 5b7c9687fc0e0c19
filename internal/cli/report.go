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
	return &cobra.Command{
		Use:   "report DIR",
		Short: "Rebuild a run's report",
		Long: `Rebuild report.html, model.vtr, the profiles and the figures from the results in a run's folder.

A run does this itself whenever a stage ends. It needs no checkpoints and no records, and does not disturb
a solver that is running in the folder.`,
		Example: "  solver report runs/quickstart",
		Args:    cobra.ExactArgs(1),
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
			if err := report.Build(runfolder.At(atomicfile.OS{}, dir)); err != nil {
				return fmt.Errorf("%s: %w", dir, err)
			}
			var facts factList
			facts.add("Report", "%s", filepath.Join(dir, protocol.PageFile))
			return facts.write(command.OutOrStdout())
		},
	}
}
