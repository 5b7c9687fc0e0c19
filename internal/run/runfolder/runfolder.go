// Package runfolder reads and writes a run's folder, and gives one attempt at a time the right to write it.
package runfolder

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"

	"github.com/gofrs/flock"

	"github.com/terrafwi/terrafwi/internal/format/atomicfile"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

// ErrStorage marks failures to write.
var ErrStorage = errors.New("cannot write the run's folder")

// Folder is a run's folder. It reads as a file system.
type Folder struct {
	disk atomicfile.Disk
	dir  string

	// Take sets these.
	attempt int64
	lock    *flock.Flock
}

// At is the folder at a path, which need not exist yet. Unless it is taken, it writes regardless of any attempt.
func At(disk atomicfile.Disk, dir string) *Folder { return &Folder{disk: disk, dir: dir} }

func (f *Folder) path(name string) string { return filepath.Join(f.dir, filepath.FromSlash(name)) }

// Open opens a file for reading.
func (f *Folder) Open(name string) (fs.File, error) {
	if !fs.ValidPath(name) {
		return nil, &fs.PathError{Op: "open", Path: name, Err: fs.ErrInvalid}
	}
	file, err := f.disk.OpenFile(f.path(name), os.O_RDONLY, 0)
	if err != nil {
		return nil, withName(name, err)
	}
	return file, nil
}

// withName names a file within the folder, as the errors of an fs.FS do.
func withName(name string, err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return &fs.PathError{Op: failure.Op, Path: name, Err: failure.Err}
	}
	return err
}

// Write replaces a file whole or not at all. It fails once a later attempt has asked for the folder.
func (f *Folder) Write(name string, content func(io.Writer) error) error {
	return storageError(atomicfile.Writer{Disk: f.disk, Shared: true, Allowed: f.checkAttempt}.Write(f.path(name), content))
}

// Remove deletes a file, under the same condition as Write.
func (f *Folder) Remove(name string) error {
	err := f.checkAttempt()
	if err == nil {
		err = f.disk.Remove(f.path(name))
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return storageError(err)
}

// Beat shows that the run is alive, under the same condition as Write.
func (f *Folder) Beat() error {
	if err := f.checkAttempt(); err != nil {
		return storageError(err)
	}
	// Truncating stamps the time, needs no space, and unlike setting the time does not need to own the file.
	file, err := f.disk.OpenFile(f.path(protocol.HeartbeatFile), os.O_CREATE|os.O_WRONLY|os.O_TRUNC, 0o664)
	if err == nil {
		err = file.Close()
	}
	return storageError(err)
}

// removeParts clears away what killed attempts left half-written, in a folder and so many levels below it.
// If that fails, the files only go on taking space.
func (f *Folder) removeParts(dir string, levels int) {
	entries, _ := fs.ReadDir(f, dir)
	for _, entry := range entries {
		switch name := path.Join(dir, entry.Name()); {
		case entry.IsDir() && levels > 0:
			f.removeParts(name, levels-1)
		case atomicfile.IsPart(entry.Name()):
			_ = f.disk.Remove(f.path(name))
		}
	}
}

// storageError marks the errors of file operations, and leaves others as they are.
func storageError(err error) error {
	_, ofFile := errors.AsType[*fs.PathError](err)
	_, ofRename := errors.AsType[*os.LinkError](err)
	if !ofFile && !ofRename {
		return err
	}
	return fmt.Errorf("%w: %w; earlier checkpoints are intact, so free or add space, or mend the permissions or the storage, and run again", ErrStorage, err)
}
