package plugin

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

func (c *cluster) suspendCommand() *cobra.Command {
	command := &cobra.Command{
		Use:     "suspend RUN",
		Short:   "Remove a run's pods, keeping its checkpoints",
		Example: "  kubectl inversion suspend site",
	}
	return c.onRun(command, func(ctx context.Context, run *v1alpha1.InversionRun) error {
		return c.edit(ctx, command, run, `{"suspend": true}`, "suspended")
	})
}

func (c *cluster) resumeCommand() *cobra.Command {
	command := &cobra.Command{
		Use:     "resume RUN",
		Short:   "Continue a suspended or failed run from its last checkpoint",
		Example: "  kubectl inversion resume site\n  kubectl inversion resume site --pods 8",
	}
	pods := command.Flags().Int32("pods", 0, "the number of pods to go on with (default: as before)")
	return c.onRun(command, func(ctx context.Context, run *v1alpha1.InversionRun) error {
		// Only an edit makes the operator try a failed run again.
		if run.Status.Phase == v1alpha1.PhaseFailed {
			if err := c.patchSpec(ctx, run, `{"suspend": true}`); err != nil {
				return err
			}
		}
		if !command.Flags().Changed("pods") {
			return c.edit(ctx, command, run, `{"suspend": null}`, "resumed")
		}
		return c.edit(ctx, command, run, fmt.Sprintf(`{"suspend": null, "execution": {"pods": %d}}`, *pods), "resumed")
	})
}

func (c *cluster) edit(ctx context.Context, command *cobra.Command, run *v1alpha1.InversionRun, spec, done string) error {
	before := run.Generation
	if err := c.patchSpec(ctx, run, spec); err != nil {
		return err
	}
	switch {
	case run.Status.Phase == v1alpha1.PhaseSucceeded:
		done = "has already succeeded"
	case run.Generation == before:
		done = "unchanged"
	}
	_, err := fmt.Fprintln(command.OutOrStdout(), run.Name, done)
	return err
}

func (c *cluster) patchSpec(ctx context.Context, run *v1alpha1.InversionRun, spec string) error {
	return c.api.Patch(ctx, run, client.RawPatch(types.MergePatchType, []byte(`{"spec": `+spec+`}`)))
}
