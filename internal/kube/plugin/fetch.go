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
		Use:   "fetch RUN | CAMPAIGN",
		Short: "Copy a run's results to a local folder, while it runs or afterwards",
		Long: `Copy a run's results to a local folder, while it runs or afterwards. Local files of the same names are replaced.

The model and the report appear when the first stage has ended. A campaign's runs each get a folder, beside one page that compares them.`,
		Example: "  kubectl inversion fetch site\n  kubectl inversion fetch site --out results/north --all\n  kubectl inversion fetch campaign/north",
	}
	out := command.Flags().StringP("out", "o", "", "the local `folder` (default: runs/NAME)")
	all := command.Flags().Bool("all", false, "also copy the checkpoints, synthetic records and inputs, with which solver run can go on locally")
	claims := c.newClaimClient(command)
	return c.onRunOrCampaign(command, func(ctx context.Context, run *v1alpha1.InversionRun) error {
		if !hasWritten(run) {
			return fmt.Errorf("%s has written nothing yet: %s", run.Name, state(run))
		}
		folder := cmp.Or(*out, filepath.Join("runs", run.Name))
		totals, err := claims.fetch(ctx, run, folder, *all)
		if err != nil {
			return err
		}
		return printFetched(command.OutOrStdout(), totals, folder, protocol.PageFile)
	}, func(ctx context.Context, campaign *v1alpha1.InversionCampaign) error {
		return claims.fetchCampaign(ctx, campaign, cmp.Or(*out, filepath.Join("runs", campaign.Name)), *all)
	})
}

func hasWritten(run *v1alpha1.InversionRun) bool {
	return run.Status.Checkpoint != "" || run.Status.Phase == v1alpha1.PhaseRunning || run.Status.EndedAttempt != nil
}

func (k *claimClient) fetch(ctx context.Context, run *v1alpha1.InversionRun, folder string, all bool) (totals archive.Totals, err error) {
	if run.Status.Bucket != nil {
		return k.fetchFromBucket(ctx, run.Status.Bucket, folder, all)
	}
	what := []string{".", protocol.AttemptFile, protocol.HeartbeatFile} // the whole folder, less these
	if !all {
		what = append(what, protocol.WorkingFolders...)
	}
	err = k.read(ctx, run, what, func(archived io.Reader) (err error) {
		totals, err = archive.Untar(archived, folder)
		return err
	})
	return totals, err
}

func printFetched(out io.Writer, totals archive.Totals, folder, page string) error {
	summary := fmt.Sprintf("fetched %s to %s\n", amount(totals), folder)
	if found, err := strictfs.Exists(os.DirFS(folder), page); err != nil {
		return err
	} else if found {
		summary += fmt.Sprintf("open %s\n", filepath.Join(folder, page))
	}
	_, err := io.WriteString(out, summary)
	return err
}

func amount(totals archive.Totals) string {
	noun := "files"
	if totals.Files == 1 {
		noun = "file"
	}
	return fmt.Sprintf("%d %s (%.1f MB)", totals.Files, noun, float64(totals.Bytes)/1e6)
}
