package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/terrafwi/terrafwi/internal/run/exitcode"
	"github.com/terrafwi/terrafwi/internal/testkit/fixture"
)

func TestReport_leavesARunningSolverItsFolder(t *testing.T) {
	dir := t.TempDir()
	held := fixture.Block(1, 1).Write(t, dir)
	stale := filepath.Join(dir, "figures", "gather-9.png")
	if err := os.MkdirAll(stale, 0o755); err != nil {
		t.Fatal(err)
	}
	out, err := execute(reportCommand(), dir)
	if err != nil {
		t.Fatal(err)
	}
	page := filepath.Join(dir, "report.html")
	if diff := cmp.Diff([]string{"Report", page}, strings.Fields(out)); diff != "" {
		t.Errorf("output (-want +got):\n%s", diff)
	}
	if text, err := os.ReadFile(page); err != nil || !strings.Contains(string(text), "<h1>block</h1>") {
		t.Errorf("the page is not this run's (%v)", err)
	}
	if _, err := os.Stat(stale); err == nil {
		t.Error("an earlier stage's gather is still there")
	}
	if err := held.Beat(); err != nil {
		t.Errorf("the solver lost its folder: %v", err)
	}
}

func TestReport_failures(t *testing.T) {
	empty, blocked := t.TempDir(), t.TempDir()
	fixture.Block(1, 1).Write(t, blocked)
	if err := os.WriteFile(filepath.Join(blocked, "figures"), nil, 0o600); err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct {
		dir, want string
		code      int
	}{
		"no such folder": {filepath.Join(empty, "typo"), "typo: no such file", exitcode.InvalidInput},
		"a file":         {filepath.Join(blocked, "spec.yaml"), "is a file: give the run's folder", exitcode.InvalidInput},
		"no results":     {empty, empty + ": open model.npz", exitcode.InvalidInput},
		"cannot write":   {blocked, "cannot write the run's folder", exitcode.Storage},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := execute(reportCommand(), c.dir)
			if code, _ := classify(err); err == nil || !strings.Contains(err.Error(), c.want) || code != c.code {
				t.Errorf("got %v with code %d, want %q with code %d", err, code, c.want, c.code)
			}
		})
	}
	if left, err := os.ReadDir(empty); err != nil || len(left) > 0 {
		t.Errorf("it left %v in a folder that is not a run's (%v)", left, err)
	}
}
