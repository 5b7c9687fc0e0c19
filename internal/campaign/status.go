package campaign

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

// Shortened keeps the status of a thousand failed entries within what the API server stores.
func Shortened(message string) string {
	const longest = 400 // bytes
	if len(message) <= longest {
		return message
	}
	return strings.ToValidUTF8(message[:longest-len("…")], "") + "…"
}

// Invalid is the state of an entry that gives no run, or an edit that its run cannot take.
func Invalid(name, cause string) v1alpha1.CampaignEntry {
	return v1alpha1.CampaignEntry{Name: name, Phase: v1alpha1.PhaseFailed, Reason: v1alpha1.ReasonInvalidEntry, Message: Shortened(cause)}
}

// State is that of an entry whose run has this progress.
func State(name string, p v1alpha1.Progress) v1alpha1.CampaignEntry {
	state := v1alpha1.CampaignEntry{Name: name, Phase: p.Phase, Reason: p.Reason}
	switch p.Phase {
	case v1alpha1.PhaseFailed:
		state.Message = Shortened(p.Message)
	case v1alpha1.PhaseSucceeded, v1alpha1.PhaseSuspended:
		if p.Ground != nil {
			state.Vs30 = new(p.Ground.Vs30)
		}
		if p.Verdict != nil {
			state.Grade = p.Verdict.Grade
		}
	}
	return state
}

// failStranded ends the wait of the entries whose source, within the campaign, has failed, is suspended or waits for them.
func failStranded(states []v1alpha1.CampaignEntry, sources map[string]string) {
	byName := map[string]v1alpha1.CampaignEntry{}
	for _, state := range slices.Backward(states) {
		byName[state.Name] = state
	}
	for k := range states {
		state, first, steps := &states[k], states[k], 0
		for ; first.Reason == v1alpha1.ReasonWaitingForRun && steps <= len(states); steps++ {
			first = byName[sources[first.Name]]
		}
		switch {
		case steps > len(states):
			*state = Invalid(state.Name, "initialModel.fromRun leads round in a circle")
		case steps > 0 && (first.Phase == v1alpha1.PhaseFailed || first.Phase == v1alpha1.PhaseSuspended):
			state.Phase, state.Message = first.Phase, fmt.Sprintf("it needs the result of %s, which is %s", first.Name, first.Phase)
		}
	}
}

// SumUp derives a campaign's phase and summary from its entries. sources names the run that each starts from.
func SumUp(status *v1alpha1.InversionCampaignStatus, sources map[string]string) {
	failStranded(status.Runs, sources)
	counts, failure := map[string]int{}, ""
	for _, e := range status.Runs {
		state := strings.ToLower(string(e.Phase))
		if e.Phase == v1alpha1.PhasePending && (e.Reason == v1alpha1.ReasonWaitingForTurn || e.Reason == v1alpha1.ReasonWaitingForRun) {
			state = "waiting"
		} else if e.Phase == v1alpha1.PhaseFailed {
			failure = cmp.Or(failure, fmt.Sprintf("; %s: %s", e.Name, e.Message))
		}
		counts[state]++
	}
	status.Summary = fmt.Sprintf("%d/%d succeeded", counts["succeeded"], len(status.Runs))
	for _, state := range []string{"running", "pending", "waiting", "suspended", "failed"} {
		if counts[state] > 0 {
			status.Summary += fmt.Sprintf(", %d %s", counts[state], state)
		}
	}
	switch {
	case counts["running"]+counts["pending"]+counts["waiting"] > 0:
		status.Phase, status.Reason = v1alpha1.PhaseRunning, v1alpha1.ReasonRunsUnderWay
	case counts["failed"] > 0:
		status.Phase, status.Reason = v1alpha1.PhaseFailed, v1alpha1.ReasonRunsFailed
	case counts["suspended"] > 0:
		status.Phase, status.Reason = v1alpha1.PhaseSuspended, v1alpha1.ReasonRunsSuspended
	default:
		status.Phase, status.Reason = v1alpha1.PhaseSucceeded, v1alpha1.ReasonRunsSucceeded
	}
	status.Message = status.Summary + failure
}
