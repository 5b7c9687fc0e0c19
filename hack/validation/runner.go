package main

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"sync"
	"syscall"

	"sigs.k8s.io/yaml"

	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/internal/spec"
)

// Files in an experiment's folder, beside the solver's own.
const specFile, startFile, outputFile, recordFile = "experiment.yaml", "start.npz", "output.txt", "record.json"

// record is what an experiment has taken, over all its attempts.
type record struct {
	Finished   string  `json:"finished"` // the hash of the spec and command that ran to their end
	CPUSeconds float64 `json:"cpuSeconds"`
	PeakBytes  int64   `json:"peakBytes"`
}

func readRecord(folder string) (r record, err error) {
	text, err := os.ReadFile(filepath.Join(folder, recordFile))
	if errors.Is(err, fs.ErrNotExist) {
		return r, nil
	} else if err != nil {
		return r, err
	}
	return r, json.Unmarshal(text, &r)
}

// runner runs experiments side by side, on one thread each.
type runner struct{ solver, out string }

func (r runner) runAll(ctx context.Context, list []experiment, jobs int) error {
	ended, errs := map[string]chan struct{}{}, make([]error, len(list))
	for _, e := range list {
		ended[e.name] = make(chan struct{})
	}
	var all sync.WaitGroup
	slots := make(chan struct{}, jobs)
	for k, e := range list {
		slots <- struct{}{}
		all.Go(func() {
			if earlier, listed := ended[e.after]; listed {
				<-earlier
			}
			if err := r.run(ctx, e); err != nil && ctx.Err() == nil {
				errs[k] = fmt.Errorf("%s: %w", e.name, err)
				log.Print(errs[k])
			}
			close(ended[e.name])
			<-slots
		})
	}
	all.Wait()
	return errors.Join(append(errs, context.Cause(ctx))...)
}

func (e experiment) manifest() ([]byte, error) {
	run, err := spec.Load(e.spec)
	if err != nil {
		return nil, err
	}
	run.Name = e.name
	for _, edit := range e.edits {
		edit(&run.Spec)
	}
	return yaml.Marshal(run)
}

// run skips an experiment that has finished. The solver resumes an inversion that has not.
func (r runner) run(ctx context.Context, e experiment) error {
	folder := filepath.Join(r.out, e.name)
	manifest, err := e.manifest()
	if err != nil {
		return err
	}
	taken, err := readRecord(folder)
	hash := fmt.Sprintf("%x", sha256.Sum256(fmt.Append(manifest, e.command)))
	if err != nil || taken.Finished == hash || ctx.Err() != nil {
		return err
	}
	if err := r.prepare(folder, manifest, e.after); err != nil {
		return err
	}
	output, err := os.Create(filepath.Join(folder, outputFile))
	if err != nil {
		return err
	}
	defer output.Close()

	arguments := append([]string{e.command[0], filepath.Join(folder, specFile), "--threads", "1"}, e.command[1:]...)
	if e.command[0] != "check-gradient" {
		arguments = append(arguments, "--out", folder)
	}
	cmd := exec.CommandContext(ctx, r.solver, arguments...)
	cmd.Stdout, cmd.Stderr = output, output
	cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) }
	log.Print("running ", e.name)
	failure := cmd.Run()
	if state := cmd.ProcessState; state != nil {
		taken.CPUSeconds += (state.UserTime() + state.SystemTime()).Seconds()
		taken.PeakBytes = max(taken.PeakBytes, peakBytes(state))
	}
	if taken.Finished = hash; failure != nil {
		taken.Finished, failure = "", fmt.Errorf("%w; see %s", failure, output.Name())
	}
	text, err := json.Marshal(taken)
	return errors.Join(failure, err, os.WriteFile(filepath.Join(folder, recordFile), text, 0o644))
}

func peakBytes(state *os.ProcessState) int64 {
	peak := state.SysUsage().(*syscall.Rusage).Maxrss
	if runtime.GOOS == "darwin" {
		return peak
	}
	return peak << 10 // others count in KiB
}

func (r runner) prepare(folder string, manifest []byte, after string) error {
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return err
	}
	if after != "" {
		model, err := os.ReadFile(filepath.Join(r.out, after, protocol.ModelFile))
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(folder, startFile), model, 0o644); err != nil {
			return err
		}
	}
	return os.WriteFile(filepath.Join(folder, specFile), manifest, 0o644)
}
