//go:build e2e

package e2e

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

func TestQuickStart(t *testing.T) {
	const sample = "config/samples/quickstart.yaml"
	kubectl(t, "apply", "-f", sample)
	r := observe(t, "quickstart")
	r.awaitPhase(v1alpha1.PhaseRunning)
	if pods := r.pods(); len(pods) != 2 || pods[0].Spec.NodeName == pods[1].Spec.NodeName {
		t.Errorf("the pods are not on both nodes:\n%s", kubectl(t, "get", "pods", "-o", "wide"))
	}
	var misfits []float64
	r.await("success", func() bool {
		if r.status.Phase == v1alpha1.PhaseRunning && r.status.Misfit != nil {
			misfits = slices.Compact(append(misfits, *r.status.Misfit))
		}
		return r.status.Phase == v1alpha1.PhaseSucceeded
	})
	t.Logf("the status showed %d misfits on the way\n%s", len(misfits), kubectl(t, "get", "irun", "quickstart"))
	if n := len(misfits); n < 3 || !(misfits[n/2] < misfits[0] && misfits[n-1] < misfits[n/2]) {
		t.Errorf("the status did not show the misfit falling: %.2g", misfits)
	}

	local := solveLocally(t, sample, t.TempDir())
	for where, p := range map[string]v1alpha1.Progress{"on the cluster": r.status.Progress, "locally": local} {
		fall := *p.Misfit / *p.InitialMisfit
		t.Logf("%s the misfit fell to %.2g of its start, with errors of %.4f in μ and %.4f in λ", where, fall, p.ModelError.Mu, p.ModelError.Lambda)
		if !(fall <= 1e-3 && p.ModelError.Mu <= 0.1 && p.ModelError.Lambda <= 0.2) {
			t.Errorf("%s the quick start missed its targets", where)
		}
	}
	// Sixty iterations in Single amplify the rounding of another layout, but not to a percentage point.
	if e := r.status.ModelError; !(math.Abs(e.Mu-local.ModelError.Mu) <= 0.01 && math.Abs(e.Lambda-local.ModelError.Lambda) <= 0.01) {
		t.Error("the cluster's result is not as good as the local one")
	}

	if !strings.HasPrefix(r.status.Checkpoint, "checkpoints/") || len(r.status.History) < 10 {
		t.Errorf("the status has the checkpoint %q and %d points of history", r.status.Checkpoint, len(r.status.History))
	}
	for _, name := range []string{r.status.Checkpoint, "model.npz", "history.csv", "logs/attempt-1.log"} {
		if info, err := os.Stat(r.file(name)); err != nil || info.Size() == 0 {
			t.Errorf("%s is not on the volume: %v", name, err)
		}
	}
	r.awaitNoPods()
	kubectl(t, "wait", "irun/quickstart", "--for=condition=Ready", "--timeout=0")
}

func TestANameOf63CharactersWorks(t *testing.T) {
	if len(longName) != 63 || uninterrupted(t).iteration == 0 {
		t.Errorf("the run named %s, of %d characters, did nothing", longName, len(longName))
	}
}

func TestTheCampaign(t *testing.T) {
	t.Parallel()
	kubectl(t, "apply", "-k", "config/samples/campaign")
	coarse, weak, strong := observe(t, "site-coarse"), observe(t, "site-weak"), observe(t, "site-strong")
	defer kubectl(t, "delete", "icamp", "site")
	wantInOutput(t, inversion(t, "status", "site", "--watch"), "2 waiting", "3/3 succeeded")
	kubectl(t, "wait", "icamp/site", "--for=condition=Ready")
	fetched := t.TempDir()
	wantInOutput(t, inversion(t, "fetch", "campaign/site", "--out", fetched), "comparison.html")
	if page := string(readFile(t, filepath.Join(fetched, "comparison.html"))); strings.Count(page, "<polyline") != 3 {
		t.Errorf("the page should have three profiles:\n%s", page)
	}
	coarse.awaitPhase(v1alpha1.PhaseSucceeded)
	if weak.result().misfit == strong.result().misfit {
		t.Error("the swept parameter changed nothing")
	}
	local := t.TempDir()
	for _, r := range []*run{coarse, weak} {
		folder := filepath.Join(local, r.name)
		r.wantResult(readResult(t, folder, solveLocally(t, r.file("spec.yaml"), folder, "--threads", "1")), exactly)
	}
	for _, r := range []*run{weak, strong} {
		if !slices.Equal(readFile(t, r.file("from-run/site-coarse/model.npz")), readFile(t, coarse.file("model.npz"))) {
			t.Errorf("%s did not start from the coarse result", r.name)
		}
		t.Logf("%s: the error in μ is %.3f, after the coarse run's %.3f", r.name, r.status.ModelError.Mu, coarse.status.ModelError.Mu)
		if r.status.StartTime.Before(coarse.status.CompletionTime) || *r.status.Misfit >= *r.status.InitialMisfit {
			t.Errorf("%s ended with %+v", r.name, r.status)
		}
	}
}
