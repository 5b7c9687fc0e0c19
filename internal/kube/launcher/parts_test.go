package launcher

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

func TestTheLastComplaintIsFoundHoweverTheOutputIsSplit(t *testing.T) {
	output := "solver: first\n" + strings.Repeat("x", 3*longestLine) + "\nsolver: the last one\nmpirun says solver: no\n"
	for _, size := range []int{1, 7, len(output)} {
		log := &transcript{file: io.Discard}
		for rest := output; rest != ""; rest = rest[min(size, len(rest)):] {
			log.scan([]byte(rest[:min(size, len(rest))]))
		}
		if got := log.errorLines().complaint; got != "the last one" {
			t.Errorf("in pieces of %d: %q", size, got)
		}
	}
}

func TestMemoryKillsAreSeenInBothCgroupVersions(t *testing.T) {
	for name, format := range map[string]string{
		"memory.events":             "max 9\noom 5\noom_kill N\noom_group_kill 0\n",
		"memory/memory.oom_control": "oom_kill_disable 0\nunder_oom 0\noom_kill N\n",
	} {
		root := t.TempDir()
		must(t, os.Mkdir(filepath.Join(root, "memory"), 0o755))
		setKills := func(n string) {
			must(t, os.WriteFile(filepath.Join(root, name), []byte(strings.Replace(format, "N", n, 1)), 0o644))
		}
		setKills("2")
		killed := watchMemory(root)
		before := killed()
		setKills("3")
		if before || !killed() {
			t.Errorf("%s: %v before the kill and %v after it", name, before, killed())
		}
		if makeUnreadable(t, filepath.Join(root, name)); killed() {
			t.Errorf("%s: a count that cannot be read is taken for a kill", name)
		}
	}
}

// makeUnreadable puts a link to itself in a file's place. Unlike permissions, that stops root too.
func makeUnreadable(t *testing.T, name string) {
	t.Helper()
	must(t, os.RemoveAll(name))
	must(t, os.Symlink(filepath.Base(name), name))
}

func TestAStatusThatCannotBeReadIsNotTakenForNone(t *testing.T) {
	l := &leader{folder: t.TempDir()}
	last := &v1alpha1.Progress{Iteration: 7}
	l.latest.Store(&protocol.Report{Progress: last})
	makeUnreadable(t, filepath.Join(l.folder, protocol.StatusFile))
	if got := l.progressSince(activity{}); got != last {
		t.Errorf("the progress became %+v", got)
	}
	if report := l.conclude(0, errorLines{}, activity{}); report.Reason != v1alpha1.ReasonCrashed || !strings.Contains(report.Message, protocol.StatusFile) {
		t.Errorf("at the end the report is %+v", report)
	}
	if report := l.supervise(t.Context(), exec.Command("true"), &transcript{file: io.Discard}, nil); report.Fault != protocol.VolumeUnusable {
		t.Errorf("at the start the report is %+v", report)
	}
}

func TestOnlyTheDaemonIsRunAndItsArgumentsStayText(t *testing.T) {
	forBash := []string{" orted", "-mca", "uri", `"1.0;tcp://a $(b)"`}
	forSh := slices.Concat(strings.Fields("( test ! -r ./.profile || . ./.profile;"), forBash, []string{")"})
	for _, command := range [][]string{forBash, forSh} {
		got, err := daemonArguments(command)
		must(t, err)
		if diff := cmp.Diff([]string{"-mca", "uri", "1.0;tcp://a $(b)"}, got); diff != "" {
			t.Error(diff)
		}
	}
	if _, err := daemonArguments([]string{"PATH=/opt/bin; orted", "-mca"}); err == nil {
		t.Error("a shell command was accepted")
	}
}

func TestThePaceLeavesOutTheStartOfAStage(t *testing.T) {
	var speed pace
	var got []float64
	for _, at := range [][3]int32{{1, 0, 0}, {1, 1, 50}, {1, 1, 51}, {1, 2, 52}, {1, 4, 59}, {2, 4, 60}, {2, 5, 200}, {2, 6, 210}} {
		speed.observe(&v1alpha1.Progress{Stage: at[0], Iteration: at[1]}, time.Unix(int64(at[2]), 0))
		got = append(got, speed.seconds)
	}
	if diff := cmp.Diff([]float64{0, 0, 0, 2, 3, 3, 3, 10}, got); diff != "" {
		t.Error(diff)
	}
}

func TestACopyIsNotReplacedWhenItsSourceChanges(t *testing.T) {
	from, to := filepath.Join(t.TempDir(), "model"), filepath.Join(t.TempDir(), "new", "model")
	for _, content := range []string{"first", "second"} {
		must(t, os.WriteFile(from, []byte(content), 0o644))
		must(t, copyOnce(t.Context(), from, to))
	}
	if got := readFile(t, to); got != "first" {
		t.Errorf("the copy holds %q", got)
	}
}
