// Package atomicfile replaces a file whole or not at all, even if the machine crashes meanwhile.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"time"
)

const partSuffix = ".part"

// These are variables so that tests on any system can follow the rules of Windows.
var (
	onWindows = runtime.GOOS == "windows"
	patience  = 10 * time.Second // with a file that is in use
)

// Disk is the file operations that a Writer needs. An *os.Root is one, which keeps names within a folder.
type Disk interface {
	MkdirAll(name string, perm fs.FileMode) error
	OpenFile(name string, flag int, perm fs.FileMode) (*os.File, error)
	Rename(from, to string) error
	Remove(name string) error
}

// Writer replaces files. The zero value takes any path, and leaves permissions to the umask.
type Writer struct {
	Disk Disk

	// Shared lets the group write whatever the umask, since a volume's next pod may have another UID.
	Shared bool

	// Allowed, if set, is asked before writing and again just before the file is replaced. Its error stops both.
	Allowed func() error
}

// Write replaces a file with what content writes, and makes any folders that it needs.
//
// The bytes go to a hidden file beside it, which is synced and then renamed. Without the first sync a crash could
// leave an empty file under the name, and without the folder's it could undo the rename.
func (w Writer) Write(name string, content func(io.Writer) error) error {
	if w.Disk == nil {
		w.Disk = OS{}
	}
	if w.Allowed == nil {
		w.Allowed = func() error { return nil }
	}
	if err := w.Allowed(); err != nil {
		return err
	}
	dir := filepath.Dir(name)
	if err := w.Disk.MkdirAll(dir, 0o775); err != nil {
		return err
	}
	// Only the start of the name is kept, so that the whole fits in 255 bytes.
	partName := filepath.Join(dir, fmt.Sprintf(".%.48s.%.10s%s", filepath.Base(name), rand.Text(), partSuffix))
	part, err := w.Disk.OpenFile(partName, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o664)
	if err != nil {
		return err
	}
	if w.Shared {
		_ = part.Chmod(0o664) // some volumes have no modes
	}
	if err = fill(part, content); err == nil {
		err = w.replace(partName, name)
	}
	if err != nil {
		_ = w.Disk.Remove(partName) // at worst it goes on taking space
		return err
	}
	if onWindows { // it cannot sync a folder
		return nil
	}
	return syncFolder(w.Disk, dir)
}

// replace renames a file. Windows refuses while either is open, as a virus scanner or a viewer has them for a moment.
func (w Writer) replace(from, to string) error {
	const accessDenied, sharingViolation = syscall.Errno(5), syscall.Errno(32)
	for start := time.Now(); ; time.Sleep(20 * time.Millisecond) {
		if err := w.Allowed(); err != nil {
			return err
		}
		err := w.Disk.Rename(from, to)
		if inUse := onWindows && (errors.Is(err, accessDenied) || errors.Is(err, sharingViolation)); !inUse {
			return err
		}
		if time.Since(start) > patience {
			return fmt.Errorf("%w (close any program that has %s open)", err, filepath.Base(to))
		}
	}
}

// Content is what Write takes, for bytes that are already at hand.
func Content[T string | []byte](data T) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write([]byte(data))
		return err
	}
}

// IsPart reports whether a base name is that of a file that Write has not finished.
func IsPart(name string) bool {
	return strings.HasPrefix(name, ".") && strings.HasSuffix(name, partSuffix)
}

func fill(file *os.File, content func(io.Writer) error) error {
	buffered := bufio.NewWriterSize(file, 1<<16)
	err := content(buffered)
	if err == nil {
		err = buffered.Flush()
	}
	if err == nil {
		err = file.Sync()
	}
	return errors.Join(err, file.Close())
}

func syncFolder(disk Disk, dir string) error {
	folder, err := disk.OpenFile(dir, os.O_RDONLY, 0)
	if err == nil {
		err = folder.Sync()
		_ = folder.Close() // it was only read
	}
	// Some network and FUSE file systems cannot sync a folder, and say so in these ways.
	for _, cannot := range []error{errors.ErrUnsupported, fs.ErrPermission, syscall.EINVAL, syscall.EBADF} {
		if errors.Is(err, cannot) {
			return nil
		}
	}
	return err
}

// OS is the Disk that takes any path.
type OS struct{}

// MkdirAll is os.MkdirAll.
func (OS) MkdirAll(name string, perm fs.FileMode) error { return os.MkdirAll(name, perm) }

// OpenFile is os.OpenFile.
func (OS) OpenFile(name string, flag int, perm fs.FileMode) (*os.File, error) {
	return os.OpenFile(name, flag, perm)
}

// Rename is os.Rename.
func (OS) Rename(from, to string) error { return os.Rename(from, to) }

// Remove is os.Remove.
func (OS) Remove(name string) error { return os.Remove(name) }
