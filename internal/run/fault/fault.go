// Package fault sorts the failures of storage, and carries the solver's to its launcher.
// One exit code stands for them all, and the run's folder may be what has failed, so they pass through a file of their own.
package fault

import (
	"errors"
	"io/fs"
	"os"
	"slices"
	"syscall"

	"github.com/terrafwi/terrafwi/internal/run/bucket"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

// FileVariable is the environment variable in which a launcher names that file.
const FileVariable = "TERRAFWI_FAULT_FILE"

// noAnswer are the errors of a volume whose server or path is away.
var noAnswer = []syscall.Errno{syscall.EIO, syscall.ESTALE, syscall.ETIMEDOUT, syscall.ENOTCONN}

// OfStorage sorts an error that is known to be one of storage.
func OfStorage(err error) protocol.Fault {
	ofFile, namesFile := errors.AsType[*fs.PathError](err)
	switch {
	case errors.Is(err, bucket.ErrRefused), namesFile && bucket.IsURL(ofFile.Path):
		return protocol.BucketUnusable
	case slices.ContainsFunc(noAnswer, func(errno syscall.Errno) bool { return errors.Is(err, errno) }):
		return protocol.VolumeSilent
	}
	return protocol.VolumeUnusable
}

// Tell leaves a storage error's fault for the launcher, if there is one.
func Tell(err error) {
	if file := os.Getenv(FileVariable); file != "" {
		_ = os.WriteFile(file, []byte(OfStorage(err)), 0o600) // the operator retries a fault that it is not told
	}
}

// Told is what Tell has left in a file, or else empty.
func Told(file string) protocol.Fault {
	text, _ := os.ReadFile(file)
	return protocol.Fault(text)
}
