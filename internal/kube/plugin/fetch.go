package plugin

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/format/archive"
	"github.com/terrafwi/terrafwi/internal/format/strictfs"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

func (c *cluster) fetchCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "fetch RUN",
		Short: "Copy a run's results to a local folder, while it runs or afterwards",
		Long: `Copy a run's results to a local folder, while it runs or afterwards. Local files of the same names are replaced.

The model and the report appear when the first stage has ended.`,
		Example: "  kubectl inversion fetch site\n  kubectl inversion fetch site --out results/north --all",
	}
	out := command.Flags().StringP("out", "o", "", "the local `folder` (default: runs/RUN)")
	all := command.Flags().Bool("all", false, "also copy the checkpoints, synthetic records and inputs, with which solver run can go on locally")
	claims := c.newClaimClient(command)
	return c.onRun(command, func(ctx context.Context, run *v1alpha1.InversionRun) error {
		if s := &run.Status; s.Checkpoint == "" && s.Phase != v1alpha1.PhaseRunning && s.EndedAttempt == nil {
			return fmt.Errorf("%s has written nothing yet: %s", run.Name, state(run))
		}
		what := []string{".", protocol.AttemptFile, protocol.HeartbeatFile} // the whole folder, less these
		if !*all {
			what = append(what, protocol.CheckpointsFolder, protocol.ObservationsFolder, protocol.InputsFolder, protocol.FromRunFolder)
		}
		folder := cmp.Or(*out, filepath.Join("runs", run.Name))
		var totals archive.Totals
		err := claims.read(ctx, run, what, func(archived io.Reader) (err error) {
			totals, err = archive.Untar(archived, folder)
			return err
		})
		if err != nil {
			return err
		}
		summary := fmt.Sprintf("fetched %s to %s\n", amount(totals), folder)
		if found, err := strictfs.Exists(os.DirFS(folder), protocol.PageFile); err != nil {
			return err
		} else if found {
			summary += fmt.Sprintf("open %s\n", filepath.Join(folder, protocol.PageFile))
		}
		_, err = io.WriteString(command.OutOrStdout(), summary)
		return err
	})
}

func amount(totals archive.Totals) string {
	noun := "files"
	if totals.Files == 1 {
		noun = "file"
	}
	return fmt.Sprintf("%d %s (%.1f MB)", totals.Files, noun, float64(totals.Bytes)/1e6)
}
