package cli

import (
	"io"
	"strings"

	"github.com/spf13/cobra"
)

// execute runs a command, and returns its standard output.
func execute(command *cobra.Command, args ...string) (string, error) {
	var out strings.Builder
	command.SilenceErrors, command.SilenceUsage = true, true
	command.SetOut(&out)
	command.SetErr(io.Discard)
	command.SetArgs(args)
	err := command.Execute()
	return out.String(), err
}
