package cli

import (
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/terrafwi/terrafwi/internal/example"
)

func exampleCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "example FOLDER",
		Short: "Write the records of a made-up line, to try the solver on",
		Long: `Write the records of a made-up MASW line into a new or empty folder: a SEG-Y file for each shot, with the
positions in its headers, and ` + example.TruthFile + `, which gives the true ground.`,
		Example: "  solver example line1\n  solver run line1",
		Args:    cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			if err := example.Write(command.Context(), args[0]); err != nil {
				return err
			}
			var facts factList
			facts.add("Records", "%s; they are made up", args[0])
			facts.add("True ground", "%s", filepath.Join(args[0], example.TruthFile))
			return facts.write(command.OutOrStdout())
		},
	}
}
