package protocol

import (
	"encoding/json"
	"strings"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

// ReportPort is where the leader serves its latest Report, as JSON over HTTP.
const ReportPort = 7351

// ReadyPath answers, on that port, with success once all ranks have joined. It is for the kubelet, which no policy keeps out.
const ReadyPath = "/ready"

// KilledForMemory is the message for a pod in which the kernel has killed a process.
const KilledForMemory = "the kernel killed a process for lack of memory"

// Fault tells apart the failures that share a reason, but not a remedy.
type Fault string

// The faults of the reason OutOfMemory, and those of StorageFailure.
const (
	Killed       Fault = "Killed"       // by the kernel, for the pod's limit or for the node's
	PlanTooLarge Fault = "PlanTooLarge" // the solver has refused to start

	VolumeSilent   Fault = "VolumeSilent"   // it did not answer, which may pass
	VolumeUnusable Fault = "VolumeUnusable" // it is full, or may not be written
	BucketUnusable Fault = "BucketUnusable"
)

// Report is what a pod tells the operator: over HTTP while the leader runs, and as the container's
// termination message at the end, where it waits for an operator that is down.
type Report struct {
	// Pending until all ranks have joined, then Running, and at the end Succeeded or Failed.
	Phase   v1alpha1.Phase `json:"phase"`
	Reason  string         `json:"reason,omitempty"`
	Fault   Fault          `json:"fault,omitempty"` // the image of an earlier release gives none
	Message string         `json:"message,omitempty"`

	// The solver's status.json, once this attempt has written it.
	Progress *v1alpha1.Progress `json:"progress,omitempty"`

	// The mean over this stage so far, or 0 if that is not known yet.
	SecondsPerIteration float64 `json:"secondsPerIteration,omitempty"`

	// The answer of a planning pod that has succeeded.
	Needs *v1alpha1.Needs `json:"needs,omitempty"`
}

// The kubelet cuts a termination message at this many bytes.
const terminationMessageLimit = 4096

// TerminationMessage is the report as JSON that the kubelet will not cut.
// To fit, it gives up the detail of the history first, then warnings, then the end of the message.
func (r Report) TerminationMessage() []byte {
	r.Progress = r.Progress.DeepCopy()
	p := r.Progress
	if p != nil {
		p.Message = "" // r.Message repeats it
	}
	for {
		text, err := json.Marshal(r)
		switch {
		case err == nil && len(text) <= terminationMessageLimit:
			return text
		case p != nil && len(p.History) > 10:
			p.History = everyOther(p.History)
		case p != nil && len(p.Warnings) > 0:
			p.Warnings = p.Warnings[:len(p.Warnings)-1]
		case len(r.Message) > 100:
			r.Message = strings.ToValidUTF8(r.Message[:len(r.Message)*3/4], "") + "…"
		default:
			r.Progress, p = nil, nil
		}
	}
}

// ReadTerminationMessage also takes one that was cut short, as a kubelet does when a pod has over three containers.
// The fields that are whole then stand, and the outcome comes first. Anything else gives the zero Report.
func ReadTerminationMessage(text string) Report {
	for end := len(text); end > 0; end = strings.LastIndex(text[:end], `,"`) {
		for _, closing := range []string{"", "}", "}}"} {
			var r Report
			if json.Unmarshal([]byte(text[:end]+closing), &r) == nil && (closing == "" || end < len(text)) {
				return r
			}
		}
	}
	return Report{}
}

// everyOther halves a history and keeps both its ends.
func everyOther(history []v1alpha1.HistoryPoint) []v1alpha1.HistoryPoint {
	var kept []v1alpha1.HistoryPoint
	for i, point := range history {
		if i%2 == 0 || i == len(history)-1 {
			kept = append(kept, point)
		}
	}
	return kept
}
