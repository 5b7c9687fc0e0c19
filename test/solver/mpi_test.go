//go:build mpi

package solver_test

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/exitcode"
	"github.com/terrafwi/terrafwi/internal/testkit/mpitest"
)

const buildTags = "mpi"

// hosts is where the ranks take themselves to be.
type hosts struct {
	launch mpitest.Launcher
	shared bool // whether they should sweep the same memory
}

func onOneHostAndOnMany(t *testing.T, test func(*testing.T, hosts)) {
	t.Run("one host", func(t *testing.T) { test(t, hosts{mpitest.Command, true}) })
	t.Run("many hosts", func(t *testing.T) { test(t, hosts{mpitest.Apart, false}) })
}

// onRanks makes all the ranks share each shot, however small the mesh.
func (h hosts) onRanks(t *testing.T, ranks int, args ...string) *exec.Cmd {
	return h.launch(t.Context(), ranks, binary, append(args, "--threads", "1", "--ranks-per-shot", strconv.Itoa(ranks))...)
}

// sharers counts the children of a process that have mapped a block in common.
func sharers(t *testing.T, parent int) (count int) {
	t.Helper()
	children, err := exec.CommandContext(t.Context(), "pgrep", "-P", strconv.Itoa(parent)).Output()
	if err != nil {
		t.Fatal(err)
	}
	for child := range strings.FieldsSeq(string(children)) {
		if maps, _ := os.ReadFile("/proc/" + child + "/maps"); strings.Contains(string(maps), "memfd:terrafwi") {
			count++
		}
	}
	return count
}

func TestRanks_matchTheIndependentProgram(t *testing.T) {
	onOneHostAndOnMany(t, func(t *testing.T, h hosts) {
		out := t.TempDir()
		expect(t, h.onRanks(t, 4, "simulate", "testdata/order2.yaml", "--out", out), exitcode.OK)
		if d := distance(t, filepath.Join(out, "traces", "load.p30.csv"), "testdata/order2.csv"); !(d <= 1e-12) {
			t.Errorf("the relative difference is %g", d)
		}
	})
}

func TestRanks_stopOnASignalAndResume(t *testing.T) { onOneHostAndOnMany(t, stopAndResume) }

func stopAndResume(t *testing.T, h hosts) {
	spec := edited(t, small, "iterations: 4", "iterations: 12")
	whole := t.TempDir()
	expect(t, h.onRanks(t, 2, "run", spec, "--out", whole), exitcode.OK)
	for _, ranks := range []int{2, 3} {
		out := t.TempDir()
		cmd := h.onRanks(t, 2, "run", spec, "--out", out)
		lines := start(t, cmd, "iteration 1/")
		if n := sharers(t, cmd.Process.Pid); h.shared != (n == 2) {
			t.Errorf("%d ranks share a block", n)
		}
		_ = cmd.Process.Signal(syscall.SIGUSR1)
		for lines.Scan() {
			t.Log(lines.Text())
		}
		if _ = cmd.Wait(); cmd.ProcessState.ExitCode() != exitcode.Interrupted || status(t, out).Phase != v1alpha1.PhaseSuspended {
			t.Fatalf("%v, with the status %+v", cmd.ProcessState, status(t, out))
		}
		expect(t, h.onRanks(t, ranks, "run", spec, "--out", out), exitcode.OK, "resuming from")
		if ranks == 2 {
			checkSameFiles(t, contents(t, out), contents(t, whole))
			continue
		}
		// It is 0 so far. But the gradient is summed in another order, which may turn a modulus's last bit in single
		// precision, 1e-7 of it, and later iterations magnify that.
		difference := math.Abs(*status(t, out).Misfit / *status(t, whole).Misfit - 1)
		if t.Logf("on another number of ranks the last misfit differs by %.2g", difference); !(difference <= 1e-5) {
			t.Error("that is more than rounding")
		}
	}
}

func TestRanks_endWithTheLeadersCode(t *testing.T) {
	onOneHostAndOnMany(t, func(t *testing.T, h hosts) {
		expect(t, h.onRanks(t, 2, "run", edited(t, small, "muMPa: 80", "muMPa: 0"), "--out", t.TempDir()), exitcode.InvalidInput, "layers[0].muMPa")
		unstable := edited(t, "testdata/order2.yaml", "lambdaMPa: 200, muMPa: 140, density: 2000", "lambdaMPa: 0.5, muMPa: 0.5, density: 10", "Double", "Single")
		expect(t, h.onRanks(t, 2, "simulate", unstable, "--out", t.TempDir()), exitcode.Numerical, "grew without bound")
	})
}

func TestRanks_oneNeedsNoLauncher(t *testing.T) {
	expect(t, solver(t, "plan", small), exitcode.OK, "on 1 rank")
}

func TestRanks_checkTheGradientOnRealGround(t *testing.T) {
	onOneHostAndOnMany(t, func(t *testing.T, h hosts) {
		for _, name := range realGround {
			expect(t, h.onRanks(t, 2, "check-gradient", forGradient(t, name), "--at", "4,0,2"), exitcode.OK, "passed")
		}
	})
}

func TestRanks_shareTheSolvesOfAVolume(t *testing.T) {
	const spec = "testdata/rehearsal.yaml"
	one, several := t.TempDir(), t.TempDir()
	expect(t, solver(t, "run", spec, "--out", one), exitcode.OK, "VolumeFound")
	expect(t, mpitest.Apart(t.Context(), 2, binary, "run", spec, "--out", several, "--threads", "2"), exitcode.OK, "VolumeFound")
	checkSameFiles(t, contents(t, several), contents(t, one))
}
