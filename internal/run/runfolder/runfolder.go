// Package runfolder gives one attempt at a time the right to write a run's folder, and writes its files atomically.
package runfolder

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/gofrs/flock"

	"github.com/terrafwi/terrafwi/internal/format/atomicfile"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

const (
	writerLock  = ".lock"
	attemptLock = ".attempt.lock"

	// handover is how long a later attempt waits for an earlier one to notice it and leave.
	handover = 2 * time.Minute
	poll     = 50 * time.Millisecond
)

// ErrSuperseded means that another attempt has the folder.
var ErrSuperseded = errors.New("another attempt has the folder")

// ErrStorage marks failures to write.
var ErrStorage = errors.New("cannot write the run's folder")

// Folder is a run's folder, held by this process. It reads as a file system.
type Folder struct {
	fs.FS
	dir     string
	attempt int64
	lock    *flock.Flock
}

// Open creates the folder if need be, and takes it. A positive attempt takes it from any lower one;
// zero counts as the next attempt, but only if the folder is free.
func Open(ctx context.Context, dir string, attempt int64) (*Folder, error) {
	if err := os.MkdirAll(dir, 0o775); err != nil {
		return nil, storageError(err)
	}
	f := &Folder{FS: os.DirFS(dir), dir: dir, attempt: attempt, lock: newLock(dir, writerLock)}
	if err := f.take(ctx); err != nil {
		f.Close()
		return nil, err
	}
	for _, pattern := range []string{".*.part", "*/.*.part"} {
		leftovers, _ := fs.Glob(f, pattern) // the pattern is well formed
		for _, name := range leftovers {
			_ = os.Remove(f.path(name)) // at worst it goes on taking space
		}
	}
	return f, nil
}

func newLock(dir, name string) *flock.Flock {
	// A network file system grants an exclusive lock only on a file that is open for writing.
	return flock.New(filepath.Join(dir, name), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o664))
}

func (f *Folder) take(ctx context.Context) error {
	if f.attempt == 0 {
		if free, err := f.lock.TryLock(); err != nil {
			return storageError(err)
		} else if !free {
			return fmt.Errorf("%w: a solver is running in %s", ErrSuperseded, f.dir)
		}
	}
	waiting, cancel := context.WithTimeoutCause(ctx, handover, fmt.Errorf("%w: it has not let go of %s", ErrSuperseded, f.dir))
	defer cancel()
	acquire := func(lock *flock.Flock) error {
		if _, err := lock.TryLockContext(waiting, poll); waiting.Err() != nil {
			return context.Cause(waiting)
		} else if err != nil {
			return storageError(err)
		}
		return nil
	}
	claim := newLock(f.dir, attemptLock)
	err := acquire(claim)
	if err == nil {
		if f.attempt == 0 {
			f.attempt = f.latestAttempt() + 1
		}
		err = f.Write(protocol.AttemptFile, func(w io.Writer) error {
			_, err := fmt.Fprintln(w, f.attempt)
			return err
		})
	}
	if err := errors.Join(err, claim.Unlock()); err != nil {
		return err
	}
	if err := acquire(f.lock); err != nil {
		return err
	}
	return f.checkAttempt()
}

// Close lets go of the folder.
func (f *Folder) Close() { _ = f.lock.Unlock() } // ending the process unlocks it too

func (f *Folder) path(name string) string { return filepath.Join(f.dir, filepath.FromSlash(name)) }

func (f *Folder) latestAttempt() int64 {
	text, _ := fs.ReadFile(f, protocol.AttemptFile) // a missing or garbled file counts as 0
	latest, _ := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64)
	return latest
}

func (f *Folder) checkAttempt() error {
	if latest := f.latestAttempt(); latest > f.attempt {
		return fmt.Errorf("%w: attempt %d has replaced this one, %d, in %s", ErrSuperseded, latest, f.attempt, f.dir)
	}
	return nil
}

// Write replaces a file whole or not at all. It fails once a later attempt has asked for the folder.
func (f *Folder) Write(name string, content func(io.Writer) error) error {
	return replace(f.path(name), content, f.checkAttempt)
}

// Remove deletes a file, under the same condition as Write.
func (f *Folder) Remove(name string) error {
	if err := f.checkAttempt(); err != nil {
		return err
	}
	if err := os.Remove(f.path(name)); !errors.Is(err, fs.ErrNotExist) {
		return storageError(err)
	}
	return nil
}

// Beat shows that the run is alive, under the same condition as Write.
func (f *Folder) Beat() error {
	if err := f.checkAttempt(); err != nil {
		return err
	}
	// Truncating stamps the time, needs no space, and unlike setting the time does not need to own the file.
	file, err := os.OpenFile(f.path(protocol.HeartbeatFile), os.O_CREATE|os.O_WRONLY|os.O_TRUNC, 0o664)
	if err == nil {
		err = file.Close()
	}
	return storageError(err)
}

// WriteFile replaces a file whole or not at all, in a folder that needs no lock.
func WriteFile(path string, content func(io.Writer) error) error {
	return replace(path, content, func() error { return nil })
}

func replace(path string, content func(io.Writer) error, allowed func() error) error {
	return storageError(atomicfile.Writer{Shared: true, Allowed: allowed}.Write(path, content))
}

func storageError(err error) error {
	if _, ofFile := errors.AsType[*fs.PathError](err); !ofFile {
		if _, ofLink := errors.AsType[*os.LinkError](err); !ofLink {
			return err
		}
	}
	return fmt.Errorf("%w: %w; earlier checkpoints are intact, so free or add space, or mend the permissions, and run again", ErrStorage, err)
}
