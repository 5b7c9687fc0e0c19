package launcher

import (
	"cmp"
	"context"
	"fmt"
	"log"
	"os/exec"
	"syscall"
	"time"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/exitcode"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

// stopTimeout is how long the ranks get to stop by themselves. They need about a second when all are alive.
const stopTimeout = 5 * time.Second

// supervise runs mpirun until it ends, the pod is told to stop, a worker ends or the solver hangs.
func (l *leader) supervise(ctx context.Context, cmd *exec.Cmd, output *transcript, workerEnded <-chan protocol.Report) protocol.Report {
	outOfMemory := watchMemory(cgroupRoot)
	before, err := readActivity(l.folder)
	if err != nil {
		return storageFailure(err)
	}
	cmd.Stdout, cmd.Stderr = output, output
	askForFault(cmd)
	log.Printf("running %s", cmd)
	if err := cmd.Start(); err != nil {
		return failure(v1alpha1.ReasonCrashed, "%v", err)
	}
	exited := make(chan int, 1)
	go func() {
		_ = cmd.Wait() // the exit code says it all
		exited <- cmd.ProcessState.ExitCode()
	}()
	heartbeats := make(chan struct{})
	go l.follow(before, heartbeats)

	var report protocol.Report
	for report.Phase == "" {
		select {
		case <-heartbeats:
		case code := <-exited:
			report = l.conclude(code, output.errorLines(), before)
		case <-ctx.Done():
			report = l.stop(cmd, exited, toldToStop, before)
		case cause := <-workerEnded:
			report = l.stop(cmd, exited, cause, before)
		case <-time.After(l.hangTimeout):
			report = l.stop(cmd, exited, l.silence(), before)
		}
	}
	switch crashed := report.Reason == v1alpha1.ReasonCrashed; {
	case crashed && outOfMemory():
		report.Reason, report.Fault, report.Message = killedForMemory.Reason, killedForMemory.Fault, killedForMemory.Message
	case crashed && ctx.Err() != nil: // the whole gang is being stopped, and a worker heard of it first
		report.Reason, report.Message = toldToStop.Reason, toldToStop.Message
	case crashed:
		for len(workerEnded) > 0 { // mpirun can end before a worker's word is read
			if cause := <-workerEnded; cause.Reason == v1alpha1.ReasonDisrupted {
				report.Reason, report.Message = cause.Reason, cause.Message
			}
		}
	}
	return report
}

// silence explains a solver that has given no sign of life for the hang timeout.
func (l *leader) silence() protocol.Report {
	if p := l.latest.Load().Progress; p != nil && p.Reason == v1alpha1.ReasonStoreUnavailable {
		return failure(p.Reason, "the nodes are freed after %v of %s", l.hangTimeout, p.Message)
	}
	return failure(v1alpha1.ReasonHung, "no time step for %v", l.hangTimeout)
}

// follow keeps the latest report current, and signals each sign of life. A folder that cannot be read gives none.
func (l *leader) follow(before activity, heartbeats chan<- struct{}) {
	last := before
	var speed pace
	for range time.Tick(pollInterval) {
		if now, err := readActivity(l.folder); err == nil && now != last {
			last = now
			progress := l.progressSince(before)
			speed.observe(progress, time.Now())
			l.latest.Store(&protocol.Report{Phase: v1alpha1.PhaseRunning, Progress: progress, SecondsPerIteration: speed.seconds})
			heartbeats <- struct{}{}
		}
	}
}

// progressSince ignores a status that an earlier attempt, or another problem, left in the folder.
// If the status cannot be read, the last one that could be stands.
func (l *leader) progressSince(before activity) *v1alpha1.Progress {
	now, err := readActivity(l.folder)
	var progress *v1alpha1.Progress
	if err == nil && !now.status.Equal(before.status) {
		progress, err = readProgress(l.folder)
	}
	if err != nil {
		return l.latest.Load().Progress
	}
	return progress
}

// stop ends mpirun for a cause. It uses SIGUSR1, which mpirun passes on at once: after SIGTERM it would
// kill the ranks within two seconds, whatever they were writing.
func (l *leader) stop(cmd *exec.Cmd, exited <-chan int, cause protocol.Report, before activity) protocol.Report {
	log.Printf("stopping the solver: %s", cause.Message)
	_ = cmd.Process.Signal(syscall.SIGUSR1) // it may have ended just now
	select {
	case code := <-exited:
		report := l.conclude(code, errorLines{}, before)
		if report.Phase == v1alpha1.PhaseSucceeded {
			return report
		}
		cause.Progress = report.Progress
	case <-time.After(stopTimeout):
		// What outlives this ends with the container.
		_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL)
		cause.Progress = l.progressSince(before)
	}
	return cause
}

// conclude interprets mpirun's exit code, which is that of the first rank to fail.
func (l *leader) conclude(code int, seen errorLines, before activity) protocol.Report {
	// An MPI abort can give code 0, so the solver must say so too.
	if code == exitcode.OK {
		if p, err := readProgress(l.folder); err != nil { // the next attempt tells, from the checkpoint
			return failure(v1alpha1.ReasonCrashed, "cannot tell whether the solver has finished: %v", err)
		} else if p != nil && p.Phase == v1alpha1.PhaseSucceeded {
			return protocol.Report{Phase: p.Phase, Reason: p.Reason, Message: p.Message, Progress: p}
		}
	}
	report := solverFailure(code)
	report.Progress = l.progressSince(before)
	// When one rank dies, mpirun stops the others, and rank 0 complains only of that.
	switch signal := code - 128; {
	case signal > 0 && signal < 32:
		report.Message = cmp.Or(seen.crash, fmt.Sprintf("a rank ended on signal %d (%v)", signal, syscall.Signal(signal)))
	case report.Reason == v1alpha1.ReasonCrashed && seen.crash != "":
		report.Message = seen.crash
	case seen.complaint != "":
		report.Message = seen.complaint
	case report.Progress != nil && report.Progress.Phase == v1alpha1.PhaseFailed:
		report.Message = report.Progress.Message
	default:
		report.Message = fmt.Sprintf("mpirun ended with code %d before the solver had finished", code)
	}
	return report
}
