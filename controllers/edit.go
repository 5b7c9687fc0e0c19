package controllers

import (
	"cmp"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

func (p *pass) edited() bool { return p.run.Generation != p.status.ObservedGeneration }

// noteSpec brings the status's digests up to date, and reports whether an edit calls for new pods.
//
// A digest also changes when an upgrade adds a default or a field. The generation does not, so such a change
// is only noted, and the next edit is compared with the spec as it reads now.
func (p *pass) noteSpec() (podsOutdated bool) {
	before := p.status.SpecDigest
	if leader := p.gangPods()[0]; leader != nil {
		before = cmp.Or(before, leader.Annotations[specAnnotation]) // version 0.1.0 kept it only there
	}
	p.status.SpecDigest = specDigest(p.run)
	if !p.edited() {
		if p.status.Phase == v1alpha1.PhaseSucceeded {
			p.status.CompletedStagesDigest = digest(p.run.Spec.Continuation)
		}
		return false
	}
	p.reopen()
	return p.activeGang() != "" && before != p.status.SpecDigest
}

var specChanged = verdict{reason: v1alpha1.ReasonSpecChanged, message: "restarting with the edited spec"}

// reopen answers an edit. Any edit cuts a pause short and retries a failed run; only new work continues a successful one.
func (p *pass) reopen() {
	p.status.NextAttemptTime = nil
	if p.status.Phase == v1alpha1.PhaseFailed {
		p.status.Plan = nil // its files may have been mended too
	}
	moreWork := p.status.Phase == v1alpha1.PhaseSucceeded && p.status.CompletedStagesDigest != digest(p.run.Spec.Continuation)
	if moreWork || p.status.Phase == v1alpha1.PhaseFailed {
		p.status.Retries, p.status.RetriesOvercome, p.status.CompletionTime = 0, 0, nil
		p.setPhase(v1alpha1.PhasePending, v1alpha1.ReasonSpecChanged, "continuing with the edited spec")
	}
}

// specDigest changes with every edit that a running gang would have to follow.
func specDigest(run *v1alpha1.InversionRun) string {
	s := run.Spec
	s.Suspend, s.Storage = false, v1alpha1.Storage{}
	s.Execution.BackoffLimit, s.Execution.StartTimeoutSeconds, s.Execution.Retry = nil, 0, ""
	return digest(s)
}
