package plugin

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"k8s.io/apimachinery/pkg/util/duration"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

// describe is a run's status as a table.
func describe(run *v1alpha1.InversionRun) string {
	var text strings.Builder
	row := func(name, format string, args ...any) {
		fmt.Fprintf(&text, "%-13s%s\n", name, strings.TrimSpace(fmt.Sprintf(format, args...)))
	}
	s := &run.Status
	row("Run", "%s", run.Name)
	row("Phase", "%s", state(run))
	if s.PlannedIterations > 0 {
		stage := fmt.Sprint("stage ", s.Stage)
		if stages := len(run.Spec.Continuation); stages > 0 { // or else they are derived
			stage += fmt.Sprint(" of ", stages)
		}
		row("Progress", "%s  %s  %s", bar(s), stage, timeLeft(s))
	}
	for _, fact := range protocol.AnswerFacts(&s.Progress) {
		row(fact[0], "%s", fact[1])
	}
	if s.Misfit != nil {
		fall := ""
		if s.InitialMisfit != nil && *s.InitialMisfit > 0 {
			fall = fmt.Sprintf(", %.2g of the stage's start", *s.Misfit / *s.InitialMisfit)
		}
		row("Misfit", "%.3g%s  %s", *s.Misfit, fall, trend(s, 40))
	}
	if s.ModelError != nil {
		row("Model error", "%.1f %% in μ, %.1f %% in λ", 100*s.ModelError.Mu, 100*s.ModelError.Lambda)
	}
	if s.Correlation != nil {
		row("Correlation", "%.3f", *s.Correlation)
	}
	if s.WithheldCorrelation != nil {
		row("Withheld", "correlation %.3f", *s.WithheldCorrelation)
	}
	if s.Attempt > 1 {
		row("Attempt", "%d (disruptions: %d, retries: %d)", s.Attempt, s.Disruptions, s.Retries)
	}
	if s.StartTime != nil && s.CompletionTime != nil {
		row("Took", "%s", duration.HumanDuration(s.CompletionTime.Sub(s.StartTime.Time)))
	}
	if limit := run.Spec.Execution.MaxCoreHours; limit != nil {
		row("Core-hours", "%.3g of %g", s.CoreHours, *limit)
	} else if s.CoreHours > 0 {
		row("Core-hours", "%.3g", s.CoreHours)
	}
	if s.ClaimName != "" {
		row("Claim", "%s", s.ClaimName)
	}
	if s.Bucket != nil {
		row("Folder", "%s", s.Bucket.URL)
	}
	for _, warning := range s.Warnings {
		row("Warning", "%s", warning)
	}
	return text.String()
}

// headline is a run's status in one line.
func headline(run *v1alpha1.InversionRun) string {
	s := &run.Status
	if s.Phase != v1alpha1.PhaseRunning || s.Misfit == nil || s.ObservedGeneration != run.Generation {
		return state(run)
	}
	return strings.TrimSpace(fmt.Sprintf("%s  stage %d  misfit %.2e %s  %s", bar(s), s.Stage, *s.Misfit, trend(s, 10), timeLeft(s)))
}

func state(run *v1alpha1.InversionRun) string {
	if s := &run.Status; s.ObservedGeneration == run.Generation {
		return fmt.Sprintf("%s (%s): %s", s.Phase, s.Reason, s.Message)
	}
	return "waiting for the operator"
}

func bar(s *v1alpha1.InversionRunStatus) string {
	const length = 16
	filled := min(length, int(length*s.Iteration/max(s.PlannedIterations, 1)))
	return fmt.Sprintf("[%s%s] %d/%d", strings.Repeat("#", filled), strings.Repeat("-", length-filled), s.Iteration, s.PlannedIterations)
}

// timeLeft supposes that every remaining iteration is needed, and takes as long as those of this stage.
func timeLeft(s *v1alpha1.InversionRunStatus) string {
	if s.Phase != v1alpha1.PhaseRunning || s.SecondsPerIteration == 0 {
		return ""
	}
	seconds := s.SecondsPerIteration * float64(s.PlannedIterations-s.Iteration)
	return "ETA " + duration.HumanDuration(time.Duration(seconds*float64(time.Second)))
}

// trend draws the current stage's misfits on a logarithmic scale, in at most width characters.
func trend(s *v1alpha1.InversionRunStatus, width int) string {
	var logs []float64
	for _, point := range s.History {
		if point.Stage == s.Stage && point.Misfit > 0 {
			logs = append(logs, math.Log(point.Misfit))
		}
	}
	if len(logs) < 2 {
		return ""
	}
	levels := []rune("▁▂▃▄▅▆▇█")
	lowest, span := slices.Min(logs), max(slices.Max(logs)-slices.Min(logs), math.SmallestNonzeroFloat64)
	line := make([]rune, min(width, len(logs)))
	for i := range line {
		height := (logs[i*(len(logs)-1)/(len(line)-1)] - lowest) / span
		line[i] = levels[int(math.Round(height*float64(len(levels)-1)))]
	}
	return string(line)
}
