package results

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/internal/run/warning"
	"github.com/terrafwi/terrafwi/solver"
)

// The limits of a resource's status.
const (
	maxHistory      = 40
	maxWarnings     = 16
	maxWarningBytes = 512
)

// Status sums up the progress of a run that is going.
func Status(p solver.Progress, warnings []string) v1alpha1.Progress {
	status := v1alpha1.Progress{
		Phase: v1alpha1.PhaseRunning, Message: fmt.Sprintf("stage %d: %s", p.Stage+1, p.Activity),
		Stage: int32(p.Stage + 1), Iteration: int32(p.Iteration), PlannedIterations: int32(p.PlannedIterations),
		Checkpoint: p.Checkpoint, StopReasons: p.Stops, History: thin(p.History),
		Correlation: meanCorrelation(p.Fits, false), WithheldCorrelation: meanCorrelation(p.Fits, true),
	}
	if len(p.History) > 0 {
		last := p.History[len(p.History)-1]
		status.WaveSolves = last.WaveSolves
		if last.Stage == p.Stage { // until then the stage has no misfit
			status.Misfit, status.InitialMisfit = &last.Misfit, &p.InitialMisfit
		}
		if e := last.ModelError; e != nil {
			status.ModelError = &v1alpha1.ModelError{Lambda: e[0], Mu: e[1]}
		}
	}
	if len(warnings) > maxWarnings {
		warnings = warning.GravestFirst(warnings)
	}
	for k, text := range warnings {
		if k == maxWarnings-1 && len(warnings) > maxWarnings {
			status.Warnings = append(status.Warnings, fmt.Sprintf("and %d more, in the log", len(warnings)-k))
			break
		}
		if len(text) > maxWarningBytes {
			text = strings.ToValidUTF8(text[:maxWarningBytes], "") + "…"
		}
		status.Warnings = append(status.Warnings, text)
	}
	return status
}

// thin keeps every 2ⁿ-th point and the last, so that most points stay the same from one iteration to the next.
func thin(history []solver.Iteration) (points []v1alpha1.HistoryPoint) {
	stride := 1
	for len(history) > (maxHistory-1)*stride {
		stride *= 2
	}
	for k, it := range history {
		if k%stride == 0 || k == len(history)-1 {
			points = append(points, v1alpha1.HistoryPoint{Stage: int32(it.Stage + 1), Iteration: int32(it.Iteration), Misfit: it.Misfit})
		}
	}
	return points
}

func meanCorrelation(fits []solver.Fit, withheld bool) *float64 {
	var sum, count float64
	for _, fit := range fits {
		if fit.Withheld == withheld {
			sum, count = sum+fit.Correlation, count+1
		}
	}
	if count == 0 {
		return nil
	}
	return new(sum / count)
}

// WriteStatus writes StatusFile.
func WriteStatus(store solver.Store, status v1alpha1.Progress) error {
	return store.Write(protocol.StatusFile, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(status)
	})
}
