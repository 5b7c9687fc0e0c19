package plugin

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/format/archive"
	"github.com/terrafwi/terrafwi/internal/format/atomicfile"
	"github.com/terrafwi/terrafwi/internal/report"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

var campaignKinds = []string{"campaign", "icamp", "inversioncampaign", "inversioncampaigns"}

// onRunOrCampaign takes a bare name for a campaign's only if no run has it.
func (c *cluster) onRunOrCampaign(command *cobra.Command, ofRun func(context.Context, *v1alpha1.InversionRun) error,
	ofCampaign func(context.Context, *v1alpha1.InversionCampaign) error) *cobra.Command {
	c.onRun(command, ofRun).RunE = func(_ *cobra.Command, args []string) error {
		if err := c.connect(); err != nil {
			return err
		}
		ctx, campaign := command.Context(), &v1alpha1.InversionCampaign{}
		if kind, name, found := strings.Cut(args[0], "/"); found && slices.Contains(campaignKinds, strings.Split(kind, ".")[0]) {
			if err := c.get(ctx, name, campaign); err != nil {
				return err
			}
			return ofCampaign(ctx, campaign)
		}
		switch run, err := c.run(ctx, args[0]); {
		case err == nil:
			return ofRun(ctx, run)
		case apierrors.IsNotFound(err) && c.get(ctx, args[0], campaign) == nil:
			return ofCampaign(ctx, campaign)
		default:
			return err
		}
	}
	return command
}

// showCampaign prints a table of the entries. To watch, it first prints each new summary until the campaign is at rest.
func (c *cluster) showCampaign(ctx context.Context, campaign *v1alpha1.InversionCampaign, watch bool, out io.Writer) error {
	for shown := ""; watch && (campaign.Status.ObservedGeneration != campaign.Generation || campaign.Status.Phase == v1alpha1.PhaseRunning); {
		if campaign.Status.Summary != shown {
			shown = campaign.Status.Summary
			_, _ = fmt.Fprintln(out, shown)
		}
		name := campaign.Name
		err := again(ctx, func() error {
			campaign = &v1alpha1.InversionCampaign{}
			return c.get(ctx, name, campaign)
		})
		if err != nil {
			return err
		}
	}
	s, table := &campaign.Status, tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintf(table, "%s is %s: %s\n\nRUN\tPHASE\tREASON\tVS30 (M/S)\tGRADE\tMESSAGE\n", campaign.Name, cmp.Or(s.Phase, v1alpha1.PhasePending), s.Summary)
	for _, e := range s.Runs {
		vs30 := ""
		if v := e.Vs30; v != nil {
			vs30 = fmt.Sprintf("%.0f (%.0f to %.0f)", v.Value, v.Low, v.High)
		}
		_, _ = fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\t%s\n", e.Name, e.Phase, e.Reason, vs30, e.Grade, strings.Join(strings.Fields(e.Message), " "))
	}
	for _, name := range s.Removed {
		_, _ = fmt.Fprintf(table, "%s\t\t\t\t\tits entry is gone; the run is kept until you delete it\n", name)
	}
	if err := table.Flush(); err != nil || !watch || s.Phase != v1alpha1.PhaseFailed {
		return err
	}
	return fmt.Errorf("runs of %s have failed", campaign.Name)
}

// fetchCampaign writes the page even if some runs cannot be fetched, and then fails with their causes.
func (k *claimClient) fetchCampaign(ctx context.Context, campaign *v1alpha1.InversionCampaign, folder string, all bool) error {
	var runs v1alpha1.InversionRunList
	if err := k.list(ctx, &runs, client.MatchingLabels{v1alpha1.LabelCampaign: campaign.Name}); err != nil {
		return err
	}
	var totals archive.Totals
	var compared []report.Compared
	var failures []error
	for _, e := range campaign.Status.Runs {
		row := report.Compared{CampaignEntry: e}
		i := slices.IndexFunc(runs.Items, func(run v1alpha1.InversionRun) bool { return run.Name == e.Name })
		repeated := slices.ContainsFunc(compared, func(earlier report.Compared) bool { return earlier.Name == e.Name })
		if i >= 0 && !repeated && (runs.Items[i].Status.Correlation != nil || runs.Items[i].Status.Checkpoint != "") { // or it may have no folder
			fetched, err := k.fetch(ctx, &runs.Items[i], filepath.Join(folder, e.Name), all)
			if ctx.Err() != nil {
				return ctx.Err()
			} else if err != nil {
				row.Message, failures = "not fetched: "+err.Error(), append(failures, fmt.Errorf("%s: %w", e.Name, err))
			} else {
				row.Folder = os.DirFS(filepath.Join(folder, e.Name))
			}
			totals.Files, totals.Bytes = totals.Files+fetched.Files, totals.Bytes+fetched.Bytes
		}
		compared = append(compared, row)
	}
	err := atomicfile.Writer{}.Write(filepath.Join(folder, protocol.ComparisonFile), func(w io.Writer) error { return report.Compare(w, campaign, compared) })
	if err == nil {
		err = printFetched(k.command.OutOrStdout(), totals, folder, protocol.ComparisonFile)
	}
	return errors.Join(append(failures, err)...)
}
