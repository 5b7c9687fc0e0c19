// Package strictfs tells a file that is not there from one that the storage failed to show.
package strictfs

import (
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"syscall"
)

// wrongName are the errors that a user mends by naming another file, or by changing its permissions.
var wrongName = []syscall.Errno{
	syscall.ENOENT, syscall.ENOTDIR, syscall.EISDIR, syscall.ELOOP, syscall.ENAMETOOLONG, syscall.EINVAL, syscall.EACCES, syscall.EPERM,
}

// ErrFault is matched by the failures of storage that is not the system's.
var ErrFault = errors.New("the storage failed")

// IsFault reports whether the storage itself failed, as with EIO or a stale NFS handle. That says nothing about the file.
func IsFault(err error) bool {
	errno, fromSystem := errors.AsType[syscall.Errno](err)
	return fromSystem && !slices.Contains(wrongName, errno) || errors.Is(err, ErrFault)
}

func isAbsent(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR)
}

// Exists reports whether there is a file or folder of a name, or else why that cannot be told.
func Exists(fsys fs.FS, name string) (bool, error) {
	_, err := fs.Stat(fsys, name)
	if isAbsent(err) {
		return false, nil
	}
	return err == nil, err
}

// Glob is fs.Glob, but fails if a folder cannot be listed, where that would match fewer files.
func Glob(fsys fs.FS, pattern string) ([]string, error) {
	listed := &listings{FS: fsys}
	names, err := fs.Glob(listed, pattern)
	if err := errors.Join(err, listed.err); err != nil {
		return nil, err
	}
	return names, nil
}

// listings keeps the errors that fs.Glob drops.
type listings struct {
	fs.FS
	err error
}

func (l *listings) Stat(name string) (fs.FileInfo, error) {
	info, err := fs.Stat(l.FS, name)
	if l.err == nil && !isAbsent(err) {
		l.err = err
	}
	return info, err
}

func (l *listings) ReadDir(name string) ([]fs.DirEntry, error) {
	if path.Base(name) == "lost+found" { // most volumes have one, which only root may list
		return nil, nil
	}
	entries, err := fs.ReadDir(l.FS, name)
	if l.err == nil && !isAbsent(err) {
		l.err = err
	}
	return entries, err
}

// Anywhere opens paths as a shell would in the folder: they may be absolute or lead out of it.
// Unlike those of os.DirFS, its errors give the whole path.
type Anywhere string

// Open implements fs.FS.
func (dir Anywhere) Open(name string) (fs.File, error) {
	if !filepath.IsAbs(name) {
		name = filepath.Join(string(dir), name)
	}
	return os.Open(name)
}
