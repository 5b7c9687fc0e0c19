package launcher

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"io/fs"
	"log"
	"os/exec"
	"path/filepath"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

// plan gets the inputs as a leader does, and runs a command that prints the run's needs as JSON.
// It adds the room that the inputs take on the volume.
func (l *leader) plan(ctx context.Context, command []string) protocol.Report {
	defer l.copyLog()()
	output, report := l.prepare(ctx)
	if report.Phase != "" {
		return report
	}
	if len(command) == 0 {
		return failure(v1alpha1.ReasonCrashed, "there is no command to run")
	}
	l.waitingFor("the solver's plan")
	outOfMemory := watchMemory(cgroupRoot)
	var printed bytes.Buffer
	cmd := exec.CommandContext(ctx, command[0], command[1:]...)
	cmd.Stdout, cmd.Stderr = &printed, output
	askForFault(cmd)
	log.Printf("running %s", cmd)
	switch err := cmd.Run(); {
	case err == nil:
	case ctx.Err() != nil:
		return toldToStop
	case outOfMemory():
		return killedForMemory
	default:
		report, seen := solverFailure(cmd.ProcessState.ExitCode()), output.errorLines()
		report.Message = cmp.Or(seen.complaint, seen.crash, err.Error())
		return report
	}

	needs := &v1alpha1.Needs{}
	if err := json.Unmarshal(printed.Bytes(), needs); err != nil {
		return failure(v1alpha1.ReasonCrashed, "the solver printed no plan: %v", err)
	}
	needs.DiskBytes += l.download.size // the archive lies beside its contents until they are whole
	for _, name := range []string{protocol.InputsFolder, protocol.FromRunFolder} {
		size, err := folderSize(filepath.Join(l.folder, name))
		if err != nil {
			return storageFailure(err)
		}
		needs.DiskBytes += size
	}
	return protocol.Report{Phase: v1alpha1.PhaseSucceeded, Needs: needs}
}

// folderSize is the bytes that the files in a folder take, or 0 if there is no such folder.
func folderSize(folder string) (size int64, err error) {
	const block = 4096 // bytes; a usual file system gives no file less
	err = filepath.WalkDir(folder, func(name string, entry fs.DirEntry, err error) error {
		if name == folder && errors.Is(err, fs.ErrNotExist) {
			return nil
		} else if err != nil {
			return err
		}
		info, err := entry.Info()
		if err == nil {
			size += (info.Size() + block - 1) / block * block
		}
		return err
	})
	return size, err
}
