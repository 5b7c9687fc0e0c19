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

// An attempt writes its number to the attempt file, and then waits for the writer's lock. The one that holds that
// lock reads the number before it changes any file, and leaves if it is higher than its own.
const (
	writerLock  = ".lock"
	attemptLock = ".attempt.lock" // held while the attempt file is replaced

	poll = 50 * time.Millisecond
)

// handover is how long a later attempt waits for an earlier one to notice it and leave.
var handover = 2 * time.Minute

// ErrSuperseded means that another attempt has the folder.
var ErrSuperseded = errors.New("another attempt has the folder")

// Open takes the folder at a path.
func Open(ctx context.Context, dir string, attempt int64) (*Folder, error) {
	f := At(atomicfile.OS{}, dir)
	if err := f.Take(ctx, attempt); err != nil {
		return nil, err
	}
	return f, nil
}

// Take creates the folder if need be, and holds it until Close. A positive attempt takes it from any lower one;
// zero counts as the next attempt, but only if the folder is free.
func (f *Folder) Take(ctx context.Context, attempt int64) error {
	if err := f.disk.MkdirAll(f.dir, 0o775); err != nil {
		return storageError(err)
	}
	f.attempt, f.lock = attempt, f.newLock(writerLock)
	if err := f.take(ctx); err != nil {
		f.Close()
		return err
	}
	f.removeParts(".", 1)
	return nil
}

// Close lets go of a folder that was taken.
func (f *Folder) Close() { _ = f.lock.Unlock() } // ending the process unlocks it too

func (f *Folder) newLock(name string) *flock.Flock {
	// A network file system grants an exclusive lock only on a file that is open for writing.
	return flock.New(f.path(name), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o664))
}

// lockError names the file, which flock's own errors do not. An NFS mount without a lock service gives ENOLCK.
func lockError(lock *flock.Flock, err error) error {
	if _, named := errors.AsType[*fs.PathError](err); err != nil && !named {
		err = &fs.PathError{Op: "lock", Path: lock.Path(), Err: err}
	}
	return storageError(err)
}

func (f *Folder) take(ctx context.Context) error {
	if f.attempt == 0 {
		if free, err := f.lock.TryLock(); err != nil {
			return lockError(f.lock, err)
		} else if !free {
			return fmt.Errorf("%w: a solver is running in %s", ErrSuperseded, f.dir)
		}
	}
	claim := f.newLock(attemptLock)
	err := f.acquire(ctx, claim)
	if err == nil {
		err = f.announce()
	}
	if err := errors.Join(err, lockError(claim, claim.Unlock())); err != nil {
		return err
	}
	if err := f.acquire(ctx, f.lock); err != nil {
		return err
	}
	return storageError(f.checkAttempt())
}

// acquire waits for a lock. One that is still held after the handover is a dead host's, which NFSv3 keeps until that host
// returns, so its file is replaced. A holder that was only frozen finds the later attempt's number before it changes any file.
func (f *Folder) acquire(ctx context.Context, lock *flock.Flock) error {
	for replaced := false; ; replaced = true {
		waiting, cancel := context.WithTimeout(ctx, handover)
		held, err := lock.TryLockContext(waiting, poll)
		expired := waiting.Err() != nil
		switch cancel(); {
		case ctx.Err() != nil:
			return context.Cause(ctx)
		case held || !expired:
			return lockError(lock, err)
		case replaced:
			return fmt.Errorf("%w: it has not let go of %s", ErrSuperseded, f.dir)
		}
		if err := f.Remove(filepath.Base(lock.Path())); err != nil {
			return err
		}
	}
}

// announce writes this attempt's number, which tells any earlier one to leave.
func (f *Folder) announce() error {
	if f.attempt == 0 {
		latest, err := f.latestAttempt()
		if err != nil {
			return storageError(err)
		}
		f.attempt = latest + 1
	}
	return f.Write(protocol.AttemptFile, func(w io.Writer) error {
		_, err := fmt.Fprintln(w, f.attempt)
		return err
	})
}

// latestAttempt is 0 if the file is missing or garbled. One that cannot be read may hold any number.
func (f *Folder) latestAttempt() (int64, error) {
	text, err := fs.ReadFile(f, protocol.AttemptFile)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return 0, err
	}
	latest, _ := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64)
	return latest, nil
}

func (f *Folder) checkAttempt() error {
	if f.lock == nil {
		return nil
	}
	latest, err := f.latestAttempt()
	if latest > f.attempt {
		return fmt.Errorf("%w: attempt %d has replaced this one, %d, in %s", ErrSuperseded, latest, f.attempt, f.dir)
	}
	return err
}
