//go:build !mpi

package solver_test

import (
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/terrafwi/terrafwi/internal/testkit/fielddata"
)

// BenchmarkReport gives the CPU time of a report, as a share of that of the whole run on a real line.
func BenchmarkReport(b *testing.B) {
	seconds := func(args ...string) float64 {
		cmd := exec.CommandContext(b.Context(), binary, args...)
		if output, err := cmd.CombinedOutput(); err != nil {
			b.Fatalf("%v\n%s", err, output)
		}
		return (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
	}
	var run, report float64
	for b.Loop() {
		out, args := b.TempDir(), []string{"run", "--geophone", "4.5"}
		for _, pattern := range []string{"[6-9]", "1[0-9]", "2[06-9]", "3[0-5]"} {
			args = append(args, filepath.Join(fielddata.Dir(b), "survey_wghs", pattern+".dat"))
		}
		run += seconds(append(args, "--out", out)...)
		report += seconds("report", out)
	}
	b.ReportMetric(report/run, "report/run")
}
