package controllers

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

// shortened keeps the status of a thousand failed entries within what the API server stores.
func shortened(message string) string {
	const longest = 400 // bytes
	if len(message) <= longest {
		return message
	}
	return strings.ToValidUTF8(message[:longest-len("…")], "") + "…"
}

func invalidEntry(name, cause string) v1alpha1.CampaignEntry {
	return v1alpha1.CampaignEntry{Name: name, Phase: v1alpha1.PhaseFailed, Reason: v1alpha1.ReasonInvalidEntry, Message: shortened(cause)}
}

func stateOf(run *v1alpha1.InversionRun) v1alpha1.CampaignEntry {
	s := &run.Status
	state := v1alpha1.CampaignEntry{Name: run.Name, Phase: s.Phase, Reason: s.Reason}
	switch {
	case s.ObservedGeneration != run.Generation:
		state.Phase, state.Reason = v1alpha1.PhasePending, v1alpha1.ReasonStarting
	case s.Phase == v1alpha1.PhaseFailed:
		state.Message = shortened(s.Message)
	case atRest(run) && s.Ground != nil:
		state.Vs30 = new(s.Ground.Vs30)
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
			*state = invalidEntry(state.Name, "initialModel.fromRun leads round in a circle")
		case steps > 0 && (first.Phase == v1alpha1.PhaseFailed || first.Phase == v1alpha1.PhaseSuspended):
			state.Phase, state.Message = first.Phase, fmt.Sprintf("it needs the result of %s, which is %s", first.Name, first.Phase)
		}
	}
}

// sumUp derives the rest of a campaign's status from its entries.
func sumUp(status *v1alpha1.InversionCampaignStatus, runs map[string]*v1alpha1.InversionRun) {
	counts, failure, hours := map[string]int{}, "", 0.0
	for _, e := range status.Runs {
		state := strings.ToLower(string(e.Phase))
		if e.Phase == v1alpha1.PhasePending && (e.Reason == v1alpha1.ReasonWaitingForTurn || e.Reason == v1alpha1.ReasonWaitingForRun) {
			state = "waiting"
		} else if e.Phase == v1alpha1.PhaseFailed {
			failure = cmp.Or(failure, fmt.Sprintf("; %s: %s", e.Name, e.Message))
		}
		if counts[state]++; runs[e.Name] != nil && atRest(runs[e.Name]) {
			hours += runs[e.Name].Status.CoreHours
		}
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
	status.Message, status.CoreHours = status.Summary+failure, math.Round(hours*1e4)/1e4
}
