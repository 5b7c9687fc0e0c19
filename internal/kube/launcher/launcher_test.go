package launcher

import (
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/kube/gangkeys"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

// The test binary doubles as the launcher, so that mpirun can call it back.
func TestMain(m *testing.M) {
	if len(os.Args) > 1 && !strings.HasPrefix(os.Args[1], "-") {
		os.Exit(Main(os.Args[1:]))
	}
	os.Exit(m.Run())
}

// pod is a launcher process.
type pod struct {
	cmd        *exec.Cmd
	reportFile string
}

func startPod(t *testing.T, role string, args ...string) *pod {
	t.Helper()
	// Open MPI's sockets need a shorter path than t.TempDir gives.
	home, err := os.MkdirTemp("", "pod")
	must(t, err)
	p := &pod{reportFile: filepath.Join(home, "report")}
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Minute)
	p.cmd = exec.CommandContext(ctx, os.Args[0], append([]string{role, "-report", p.reportFile}, args...)...)
	p.cmd.Env = append(os.Environ(), "TMPDIR="+home, "OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1")
	p.cmd.Stderr, p.cmd.WaitDelay = t.Output(), time.Second
	must(t, p.cmd.Start())
	t.Cleanup(func() {
		cancel()
		_ = p.cmd.Wait()
		_ = os.RemoveAll(home)
	})
	return p
}

func (p *pod) finalReport(t *testing.T) protocol.Report {
	t.Helper()
	_ = p.cmd.Wait()
	var report protocol.Report
	must(t, json.Unmarshal([]byte(readFile(t, p.reportFile)), &report))
	if succeeded := report.Phase == v1alpha1.PhaseSucceeded; p.cmd.ProcessState.Success() != succeeded {
		t.Errorf("%v with the report %+v", p.cmd.ProcessState, report)
	}
	return report
}

// gang is a leader and a worker with two ranks each, on two loopback addresses.
type gang struct {
	leader, worker  *pod
	folder, address string
}

// startGang runs script as every rank, in the run's folder. `first` tells rank 0.
func startGang(t *testing.T, folder, script string, leaderFlags ...string) *gang {
	t.Helper()
	g := &gang{folder: folder, address: "127.0.0.1:" + freePort(t)}
	keys, port, peers := writeKeys(t), freePort(t), filepath.Join(t.TempDir(), "peers")
	script = `cd "$0"; first() { [ "$OMPI_COMM_WORLD_RANK" = 0 ]; }; ` + script
	g.leader = startPod(t, "leader", slices.Concat([]string{
		"-keys", keys, "-port", port, "-listen", g.address, "-peers", peers, "-ranks-per-pod", "2",
		"-folder", folder, "-log", filepath.Join(folder, "logs", "1.log"),
	}, leaderFlags, []string{"--", "sh", "-c", script, folder})...)
	g.await(t, func(r protocol.Report) bool { return r.Message == "waiting for the other pods' addresses" })
	must(t, os.WriteFile(peers, []byte("127.0.0.1 127.0.0.2"), 0o644))
	g.await(t, func(r protocol.Report) bool { return strings.HasPrefix(r.Message, "waiting for pod 1") })
	g.worker = startPod(t, "worker", "-keys", keys, "-port", port, "-host", "127.0.0.2")
	return g
}

func (g *gang) await(t *testing.T, wanted func(protocol.Report) bool) protocol.Report {
	t.Helper()
	var report protocol.Report
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(50 * time.Millisecond) {
		response, err := http.Get("http://" + g.address)
		if err != nil {
			continue
		}
		report = protocol.Report{}
		must(t, json.NewDecoder(response.Body).Decode(&report))
		must(t, response.Body.Close())
		if wanted(report) {
			return report
		}
	}
	t.Fatalf("the leader still reports %+v", report)
	return report
}

func TestRanksRunOnBothPodsAndTheResultIsReported(t *testing.T) {
	t.Parallel()
	g := startGang(t, t.TempDir(), `echo "rank $OMPI_COMM_WORLD_RANK of $OMPI_COMM_WORLD_SIZE in $TMPDIR" >&2
		if first; then echo '{"phase":"Succeeded","reason":"Converged","iteration":7}' > status.json; fi`)
	progress := &v1alpha1.Progress{Phase: "Succeeded", Reason: "Converged", Iteration: 7}
	if diff := cmp.Diff(protocol.Report{Phase: "Succeeded", Reason: "Converged", Progress: progress}, g.leader.finalReport(t)); diff != "" {
		t.Error(diff)
	}
	if report := g.worker.finalReport(t); report.Phase != v1alpha1.PhaseSucceeded {
		t.Errorf("the worker ended with %+v", report)
	}
	log := readFile(t, filepath.Join(g.folder, "logs", "1.log"))
	for rank, p := range []*pod{g.leader, g.leader, g.worker, g.worker} {
		if want := fmt.Sprintf("rank %d of 4 in %s", rank, filepath.Dir(p.reportFile)); !strings.Contains(log, want) {
			t.Errorf("the log lacks %q:\n%s", want, log)
		}
	}
}

func TestTheLeaderIsReadyOnlyOnceTheSolverRuns(t *testing.T) {
	var l leader
	for phase, want := range map[v1alpha1.Phase]int{v1alpha1.PhasePending: http.StatusServiceUnavailable, v1alpha1.PhaseRunning: http.StatusOK} {
		l.latest.Store(&protocol.Report{Phase: phase})
		answer := httptest.NewRecorder()
		if l.ServeHTTP(answer, httptest.NewRequest(http.MethodGet, protocol.ReadyPath, nil)); answer.Code != want {
			t.Errorf("%s gives %d", phase, answer.Code)
		}
	}
}

func TestExitCodesBecomeReasons(t *testing.T) {
	for code, reason := range map[int]string{
		0: "Crashed", 1: "Crashed", 10: "InvalidInput", 11: "Unstable", 12: "Crashed", 13: "StorageFailure", 14: "OutOfMemory", 15: "LimitReached", 16: "StoreUnavailable",
	} {
		t.Run(strconv.Itoa(code), func(t *testing.T) {
			t.Parallel()
			folder := t.TempDir()
			must(t, os.WriteFile(filepath.Join(folder, protocol.StatusFile), []byte(`{"phase":"Failed","message":"an earlier attempt"}`), 0o644))
			g := startGang(t, folder, fmt.Sprintf(`if first; then echo "solver: the cause" >&2
				printf VolumeSilent > "$TERRAFWI_FAULT_FILE"; exit %d; fi`, code))
			want := failure(reason, "the cause")
			want.Fault = map[int]protocol.Fault{13: protocol.VolumeSilent, 14: protocol.PlanTooLarge}[code]
			if diff := cmp.Diff(want, g.leader.finalReport(t)); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestARanksDeathIsBlamedAndNotTheComplaintOfRank0(t *testing.T) {
	for death, cause := range map[string]string{`kill -KILL $$`: "signal 9", `echo "panic: oh no" >&2; sleep 1; exit 2`: "panic: oh no"} {
		t.Run(cause, func(t *testing.T) {
			t.Parallel()
			g := startGang(t, t.TempDir(), `if [ "$OMPI_COMM_WORLD_RANK" = 3 ]; then sleep 1; `+death+`; fi
				if first; then echo "solver: interrupted" >&2; fi; sleep 60`)
			if report := g.leader.finalReport(t); report.Reason != "Crashed" || !strings.Contains(report.Message, cause) {
				t.Errorf("the leader ended with %+v", report)
			}
		})
	}
}

// working is a solver that beats until SIGUSR1, and then takes longer to save than mpirun allows after SIGTERM.
const working = `trap 'if first; then sleep 2.5; echo "{\"iteration\":4}" > status.json; exit 12; fi; exit 0' USR1
	touch "ready.$OMPI_COMM_WORLD_RANK"; until [ "$(ls ready.* | wc -l)" = 4 ]; do sleep 0.1; done
	if first; then echo '{"phase":"Running","iteration":3}' > status.json; fi
	for i in $(seq 600); do touch heartbeat; sleep 0.1; done`

func atIteration3(r protocol.Report) bool {
	return r.Phase == v1alpha1.PhaseRunning && r.Progress != nil && r.Progress.Iteration == 3
}

func TestAStoppedLeaderLetsTheSolverSave(t *testing.T) {
	t.Parallel()
	g := startGang(t, t.TempDir(), working)
	g.await(t, atIteration3)
	must(t, g.leader.cmd.Process.Signal(syscall.SIGTERM))
	want := toldToStop
	want.Progress = &v1alpha1.Progress{Iteration: 4}
	if diff := cmp.Diff(want, g.leader.finalReport(t)); diff != "" {
		t.Error(diff)
	}
}

func TestAStoppedWorkerEndsTheLeader(t *testing.T) {
	t.Parallel()
	g := startGang(t, t.TempDir(), working)
	g.await(t, atIteration3)
	must(t, g.worker.cmd.Process.Signal(syscall.SIGTERM))
	if diff := cmp.Diff(toldToStop, g.worker.finalReport(t)); diff != "" {
		t.Error(diff)
	}
	if report := g.leader.finalReport(t); report.Reason != v1alpha1.ReasonDisrupted || report.Progress == nil {
		t.Errorf("the leader ended with %+v", report)
	}
}

func TestAGangThatIsStoppedWorkerFirstHasNotCrashed(t *testing.T) {
	t.Parallel()
	// Rank 0 freezes mpirun, so the leader is still waiting for that when its own signal comes.
	g := startGang(t, t.TempDir(), `touch "ready.$OMPI_COMM_WORLD_RANK"; until [ "$(ls ready.* | wc -l)" = 4 ]; do sleep 0.1; done
		if first; then kill -STOP $PPID; echo '{"phase":"Running","iteration":3}' > status.json; fi; sleep 20`)
	g.await(t, atIteration3)
	must(t, g.worker.cmd.Process.Kill())
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(10 * time.Millisecond) {
		if strings.Contains(readFile(t, filepath.Join(g.folder, "logs", "1.log")), "stopping the solver: pod 1 ended") {
			break
		}
	}
	must(t, g.leader.cmd.Process.Signal(syscall.SIGTERM))
	if report := g.leader.finalReport(t); report.Reason != toldToStop.Reason || report.Message != toldToStop.Message {
		t.Errorf("the leader ended with %+v", report)
	}
}

func TestOnlySilenceCountsAsAHang(t *testing.T) {
	t.Parallel()
	g := startGang(t, t.TempDir(), `for i in $(seq 12); do touch heartbeat; sleep 1; done; touch outlasted; sleep 60`, "-hang-timeout", "10s")
	if diff := cmp.Diff(failure("Hung", "no time step for 10s"), g.leader.finalReport(t)); diff != "" {
		t.Error(diff)
	}
	if _, err := os.Stat(filepath.Join(g.folder, "outlasted")); err != nil {
		t.Errorf("the solver was stopped while its heart was beating: %v", err)
	}
}

func TestALongWaitForTheStoreIsNoHang(t *testing.T) {
	t.Parallel()
	g := startGang(t, t.TempDir(), `if first; then echo '{"reason":"StoreUnavailable","message":"waiting"}' > status.json; fi; sleep 60`, "-hang-timeout", "10s")
	if report := g.leader.finalReport(t); report.Reason != v1alpha1.ReasonStoreUnavailable || report.Message != "the nodes are freed after 10s of waiting" {
		t.Errorf("the leader ended with %+v", report)
	}
}

func TestAWorkerRefusesAnotherGangsKey(t *testing.T) {
	ours := &link{keys: writeKeys(t)}
	listener, err := ours.listen(t.Context(), "127.0.0.1")
	must(t, err)
	defer listener.Close()
	port := listener.Addr().(*net.TCPAddr).Port
	for keys, accepted := range map[string]bool{ours.keys: true, writeKeys(t): false} {
		// This client trusts any server, so that it is the worker which decides.
		config, err := gangkeys.Load(keys)
		must(t, err)
		config.InsecureSkipVerify = true
		go func() {
			if conn, err := tls.Dial("tcp", fmt.Sprint("127.0.0.1:", port), config); err == nil {
				_ = json.NewEncoder(conn).Encode(request{})
				_ = conn.Close()
			}
		}()
		conn, err := listener.Accept()
		must(t, err)
		if _, err := receive(conn); (err == nil) != accepted {
			t.Errorf("accepted should be %v, but the error is %v", accepted, err)
		}
		_ = conn.Close()
	}
}

func writeKeys(t *testing.T) string {
	t.Helper()
	files, err := gangkeys.New()
	must(t, err)
	folder := t.TempDir()
	for name, content := range files {
		must(t, os.WriteFile(filepath.Join(folder, name), content, 0o600))
	}
	return folder
}

var portsTried atomic.Int32

// freePort is below those that the kernel hands out, so no other socket takes it before a launcher does.
func freePort(t *testing.T) string {
	t.Helper()
	for {
		port := strconv.Itoa(20000 + (100*os.Getpid()+int(portsTried.Add(1)))%12000)
		if listener, err := net.Listen("tcp", "127.0.0.1:"+port); !errors.Is(err, syscall.EADDRINUSE) {
			must(t, err)
			must(t, listener.Close())
			return port
		}
	}
}

func readFile(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(name)
	must(t, err)
	return string(text)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
