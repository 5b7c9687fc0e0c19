package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"
	"k8s.io/utils/ptr"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/campaign"
	"github.com/terrafwi/terrafwi/internal/format/atomicfile"
	"github.com/terrafwi/terrafwi/internal/report"
	"github.com/terrafwi/terrafwi/internal/run/bucket"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/internal/spec"
	"github.com/terrafwi/terrafwi/solver"
)

// eachRun does a campaign's runs one after another, each in a folder of its name, and compares them.
// It goes on past a run that fails, and then returns the first such failure.
func (c *specCommand) eachRun(ctx context.Context, command *cobra.Command, file string, do func(manifest) error) error {
	whole, err := spec.LoadCampaign(file)
	if err != nil {
		return err
	}
	entries, err := campaign.Entries(whole)
	if err != nil {
		return fmt.Errorf("%s: %w", file, err)
	}
	var template struct{ Inputs struct{ SubPath string } }
	_ = json.Unmarshal(whole.Spec.Template.Raw, &template) // each entry reports any fault
	out, inputs := cmp.Or(c.out, filepath.Join("runs", whole.Name)), c.inputs
	runs, states, sources := make([]*v1alpha1.InversionRun, len(entries)), make([]v1alpha1.CampaignEntry, len(entries)), map[string]string{}
	var first error
	for k, e := range entries {
		if runs[k], _, err = e.Run(); err != nil {
			states[k], first = campaign.Invalid(e.Name, oneLine(err.Error())), cmp.Or(first, err)
			command.PrintErrf("%s: %s\n", e.Name, states[k].Message)
			continue
		}
		states[k], sources[e.Name] = v1alpha1.CampaignEntry{Name: e.Name, Phase: v1alpha1.PhasePending, Reason: v1alpha1.ReasonWaitingForRun}, runs[k].Spec.InitialModel.FromRun
	}
	isReady := func(state v1alpha1.CampaignEntry) bool {
		source := slices.IndexFunc(states, func(s v1alpha1.CampaignEntry) bool { return s.Name == sources[state.Name] })
		return state.Phase == v1alpha1.PhasePending && (source < 0 || states[source].Phase == v1alpha1.PhaseSucceeded)
	}
	for k := slices.IndexFunc(states, isReady); k >= 0; k = slices.IndexFunc(states, isReady) {
		name := states[k].Name
		command.PrintErrf("%s\n", name)
		// As for a single run, the file's own folder stands for the template's inputs.
		survey, err := filepath.Rel(filepath.Clean(template.Inputs.SubPath), filepath.Clean(ptr.Deref(runs[k].Spec.Inputs, v1alpha1.Inputs{}).SubPath))
		if c.out = within(out, name); inputs != "" {
			c.inputs = within(inputs, survey)
		}
		if err == nil {
			err = do(manifest{run: runs[k], dir: filepath.Join(filepath.Dir(file), survey)})
		}
		if states[k].Phase, states[k].Reason = v1alpha1.PhaseSucceeded, ""; err == nil {
			continue
		} else if ctx.Err() != nil || isLeavingEarly(err) || errors.Is(err, solver.ErrPaused) {
			return err
		}
		_, reason := classify(err)
		states[k] = campaign.State(name, v1alpha1.Progress{Phase: v1alpha1.PhaseFailed, Reason: reason, Message: oneLine(err.Error())})
		command.PrintErrf("%s: %s\n", name, states[k].Message)
		first = cmp.Or(first, fmt.Errorf("%s: %w", name, err))
	}
	whole.Status = v1alpha1.InversionCampaignStatus{Runs: states}
	campaign.SumUp(&whole.Status, sources)
	if err := writeComparison(ctx, whole, out); err != nil {
		return unexpected{err}
	}
	var facts factList
	facts.add("Campaign", "%s; open %s", whole.Status.Summary, within(out, protocol.ComparisonFile))
	if first == nil && whole.Status.Phase != v1alpha1.PhaseSucceeded {
		first = errors.New(whole.Status.Message)
	}
	return cmp.Or(facts.write(command.OutOrStdout()), first)
}

func writeComparison(ctx context.Context, whole *v1alpha1.InversionCampaign, out string) (err error) {
	var runs []report.Compared
	for _, state := range whole.Status.Runs {
		var folder fs.FS
		if state.Phase == v1alpha1.PhaseSucceeded {
			if folder, err = bucket.OpenResult(ctx, within(out, state.Name)); err != nil {
				return err
			}
		}
		runs = append(runs, report.Compared{CampaignEntry: state, Folder: folder})
	}
	page := func(w io.Writer) error { return report.Compare(w, whole, runs) }
	if !bucket.IsURL(out) {
		return atomicfile.Writer{}.Write(filepath.Join(out, protocol.ComparisonFile), page)
	}
	client, err := bucket.Connect(ctx, out, bucket.Access{})
	if err != nil {
		return err
	}
	return client.Put(protocol.ComparisonFile, page)
}
