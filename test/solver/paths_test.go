//go:build !mpi

package solver_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/terrafwi/terrafwi/internal/run/exitcode"
	"github.com/terrafwi/terrafwi/internal/testkit/fitted"
)

// No shell expands these patterns, as none does on Windows. The separators are the system's own.
func TestCommands_expandPatterns(t *testing.T) {
	job := filepath.Join(t.TempDir(), "Job 7 [Müller]")
	if err := fitted.Line(12, 3, [3]float64{0, 200, 20}).Keep(filepath.Join(job, "line1")); err != nil {
		t.Fatal(err)
	}
	t.Chdir(job)
	want := expect(t, solver(t, "inspect", "line1"), exitcode.OK)
	patterns := []string{"line1/*.sgy", filepath.FromSlash("./line?/*.sgy"), filepath.Join(job, "line1", "*.sgy")}

	// hack/wine.sh names a folder, and then a drive and a share that both lead to it.
	if roots := strings.Split(os.Getenv("TERRAFWI_ROOTS"), "|"); len(roots) > 1 {
		if err := os.CopyFS(roots[0], os.DirFS("line1")); err != nil {
			t.Fatal(err)
		}
		patterns = append(patterns, roots[1], roots[1]+"*.SGY", roots[2], roots[2]+"*.sgy")
	}
	firstLine, _, _ := strings.Cut(want, "\n")
	for _, pattern := range patterns {
		expect(t, solver(t, "inspect", pattern), exitcode.OK, firstLine)
		spec := filepath.Join(t.TempDir(), "line.yaml")
		expect(t, solver(t, "init", pattern, "--vs", "200", "--out", spec), exitcode.OK)
	}
	expect(t, solver(t, "run", filepath.Join("line1", "*.seg")), exitcode.InvalidInput, "no file matches")
	expect(t, solver(t, "inspect", `line1"`), exitcode.InvalidInput) // what PowerShell makes of '.\line 1\'
}
