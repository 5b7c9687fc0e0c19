//go:build e2e

package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

// inversion runs the plugin through kubectl.
func inversion(t *testing.T, args ...string) string {
	t.Helper()
	return mustExecute(t, append([]string{"kubectl", "inversion", "-n", namespace}, args...)...)
}

func wantInOutput(t *testing.T, output string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(output, part) {
			t.Errorf("%q is missing from:\n%s", part, output)
		}
	}
}

func TestThePluginFollowsARunAndTakesItHome(t *testing.T) {
	t.Parallel()
	r := applySmall(t, "followed")
	leader := r.awaitMidway()[0]
	r.await("the pace", func() bool { return r.status.SecondsPerIteration > 0 })
	r.signalRanks(leader, "STOP") // so that it cannot finish meanwhile

	var followed strings.Builder
	follower := exec.CommandContext(t.Context(), "kubectl", "inversion", "-n", namespace, "logs", r.name, "--follow")
	follower.Stdout, follower.Stderr = &followed, &followed
	must(t, follower.Start())
	wantInOutput(t, inversion(t, "status", r.name), "Running", "ETA", "█")
	wantInOutput(t, inversion(t, "logs", r.name), "iteration 2/")
	home := t.TempDir()
	inversion(t, "fetch", r.name, "--all", "--out", home)
	wantInOutput(t, mustExecute(t, "solver", "run", filepath.Join(home, "spec.yaml"), "--out", home), "resuming from")

	must(t, api.Delete(t.Context(), &leader))
	must(t, follower.Wait())
	wantInOutput(t, followed.String(), "iteration 1/", "resuming from", "Stopped")
	r.awaitPhase(v1alpha1.PhaseSucceeded)
	r.awaitNoPods()
	wantInOutput(t, inversion(t, "logs", r.name, "--attempt", "1"), "iteration 1/", "told to stop")

	results := t.TempDir()
	inversion(t, "fetch", r.name, "--out", results)
	for name, wanted := range map[string]bool{"model.npz": true, "checkpoints": false, ".lock": false} {
		if _, err := os.Stat(filepath.Join(results, name)); (err == nil) != wanted {
			t.Errorf("%s should be fetched: %v; %v", name, wanted, err)
		}
	}
}
