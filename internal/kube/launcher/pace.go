package launcher

import (
	"time"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

// pace measures the time that an iteration takes, within one stage of one attempt.
type pace struct {
	stage       int32
	first, last int32 // iterations
	since       time.Time
	seconds     float64 // 0 until known
}

// observe starts the clock at the end of an iteration, so that the work of starting a stage is left out.
func (p *pace) observe(progress *v1alpha1.Progress, now time.Time) {
	switch {
	case progress == nil:
	case progress.Stage != p.stage:
		p.stage, p.last, p.since = progress.Stage, progress.Iteration, time.Time{}
	case progress.Iteration <= p.last:
	case p.since.IsZero():
		p.first, p.last, p.since = progress.Iteration, progress.Iteration, now
	default:
		p.last = progress.Iteration
		p.seconds = (now.Sub(p.since) / time.Duration(p.last-p.first)).Round(time.Millisecond).Seconds()
	}
}
