package imaging

import (
	"fmt"
	"os"
	"time"
)

var t0 = time.Now()

func debug(format string, args ...any) {
	if os.Getenv("DEBUG") != "" {
		fmt.Fprintf(os.Stderr, "%5.1f "+format+"\n", append([]any{time.Since(t0).Seconds()}, args...)...)
	}
}
func show(what string, f fit) {
	s := ""
	for _, l := range f.Layers {
		s += fmt.Sprintf(" | %.2f: %.0f x%.2f r%.1f", l.Top, l.Vs, l.Increase, l.DryRatio)
	}
	debug("%s m %.4f score %.1f Q %.1f w %.1f knots %d%s", what, f.misfit, f.score(), f.Q, f.WaterTable, f.Knots.count(), s)
}
