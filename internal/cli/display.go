package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/terminal"
)

// display shows a run's progress: as one line that is redrawn on a terminal, and as log lines elsewhere.
// It ignores failures to write, since the run matters more than its audience.
type display struct {
	out   io.Writer
	width int // of the terminal; 0 if there is none
	drawn bool
	line  string

	warned []string

	// The pace is measured from the latest time that the run did something other than iterate.
	since     time.Time
	iteration int32
	last      v1alpha1.Progress
}

func newDisplay(out io.Writer) *display { return &display{out: out, width: terminal.Width(out)} }

func printWarnings(out io.Writer, warnings []string) {
	for _, warning := range warnings {
		_, _ = fmt.Fprintln(out, "warning:", oneLine(warning))
	}
}

// warn prints each warning once.
func (d *display) warn(warnings []string) {
	for _, warning := range warnings {
		if !slices.Contains(d.warned, warning) {
			d.end()
			d.warned = append(d.warned, warning)
			printWarnings(d.out, []string{warning})
		}
	}
}

func (d *display) begin(checkpoint string) {
	if checkpoint != "" {
		_, _ = fmt.Fprintln(d.out, "resuming from", checkpoint)
	}
}

func (d *display) show(s v1alpha1.Progress) {
	now, line := time.Now(), s.Message
	if s.Iteration != d.last.Iteration+1 || d.since.IsZero() {
		d.since, d.iteration = now, s.Iteration
	}
	if d.last = s; s.Misfit != nil {
		line = fmt.Sprintf("stage %d  iteration %d/%d  misfit %.3e", s.Stage, s.Iteration, s.PlannedIterations, *s.Misfit)
		if int(s.Stage) <= len(s.StopReasons) {
			line += "  " + s.StopReasons[s.Stage-1]
		} else if done := s.Iteration - d.iteration; done > 0 {
			line += "  ETA " + roughly(now.Sub(d.since)/time.Duration(done)*time.Duration(s.PlannedIterations-s.Iteration))
		}
	}
	if line == d.line {
		return
	}
	if d.line = line; d.width == 0 {
		_, _ = fmt.Fprintln(d.out, now.UTC().Format(time.RFC3339), line)
		return
	}
	const barLength = 20
	filled := int(barLength * s.Iteration / max(s.PlannedIterations, 1))
	line = "[" + strings.Repeat("#", filled) + strings.Repeat("-", barLength-filled) + "] " + line
	_, _ = fmt.Fprintf(d.out, "\r%.*s\x1b[K", d.width-1, line)
	d.drawn = true
}

func (d *display) end() {
	if d.drawn {
		_, _ = fmt.Fprintln(d.out)
		d.drawn = false
	}
}

// roughly gives a time to about two digits.
func roughly(d time.Duration) string {
	switch {
	case d < 10*time.Second:
		return fmt.Sprintf("%.2g s", d.Seconds())
	case d < 2*time.Minute:
		return fmt.Sprintf("%.0f s", d.Seconds())
	case d < 2*time.Hour:
		return fmt.Sprintf("%.0f min", d.Minutes())
	}
	return fmt.Sprintf("%.1f h", d.Hours())
}
