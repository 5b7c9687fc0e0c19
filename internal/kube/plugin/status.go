package plugin

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/internal/terminal"
)

func (c *cluster) statusCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "status RUN | CAMPAIGN",
		Short: "Show a run's progress, remaining time and misfit trend",
		Long: `Show a run's progress, remaining time and misfit trend, or a table of a campaign's runs.

With --watch it follows the run until that has succeeded, has failed or is suspended, and exits with 1 if it has failed.`,
		Example: "  kubectl inversion status site\n  kubectl inversion status site --watch && kubectl inversion fetch site",
	}
	watch := command.Flags().BoolP("watch", "w", false, "follow the run: with a live bar on a terminal, and a line for each change elsewhere")
	return c.onRunOrCampaign(command, func(ctx context.Context, run *v1alpha1.InversionRun) (err error) {
		out := command.OutOrStdout()
		if *watch {
			if run, err = c.watch(ctx, run, out); err != nil {
				return err
			}
		}
		if _, err := io.WriteString(out, describe(run)); err != nil {
			return err
		}
		if *watch && run.Status.Phase == v1alpha1.PhaseFailed {
			return fmt.Errorf("%s has failed", run.Name)
		}
		return nil
	}, func(ctx context.Context, campaign *v1alpha1.InversionCampaign) error {
		return c.showCampaign(ctx, campaign, *watch, command.OutOrStdout())
	})
}

// watch shows each change until the run is at rest, and returns it as it then is.
func (c *cluster) watch(ctx context.Context, run *v1alpha1.InversionRun, out io.Writer) (_ *v1alpha1.InversionRun, err error) {
	const clearLine = "\r\x1b[K"
	shown := ""
	for err == nil && !protocol.AtRest(run) {
		line, width := headline(run), terminal.Width(out)
		switch {
		case line == shown:
		case width > 0:
			_, _ = fmt.Fprintf(out, "%s%.*s", clearLine, width-1, strings.Join(strings.Fields(line), " "))
		default:
			_, _ = fmt.Fprintln(out, line)
		}
		shown = line
		run, err = c.next(ctx, run.Name)
	}
	if terminal.Width(out) > 0 {
		_, _ = io.WriteString(out, clearLine)
	}
	return run, err
}
