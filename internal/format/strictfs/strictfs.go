// Package strictfs tells a file that is not there from one that the storage failed to show.
package strictfs

import (
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
)

// onWindows is a variable so that tests on any system can follow its rules.
var onWindows = runtime.GOOS == "windows"

// wrongName are the errors that a user mends by naming another file, or by changing its permissions.
var wrongName = []syscall.Errno{
	syscall.ENOENT, syscall.ENOTDIR, syscall.EISDIR, syscall.ELOOP, syscall.ENAMETOOLONG, syscall.EINVAL, syscall.EACCES, syscall.EPERM,
}

// Windows has numbers of its own.
var (
	// A missing drive, server or share, a name that no file may have, as with a *, a malformed path, and a file taken for a folder.
	absentOnWindows = []syscall.Errno{15, 53, 67, 123, 161, 267}

	// A folder read as a file, denied access, and a name that is too long.
	wrongOnWindows = []syscall.Errno{1, 5, 206}
)

// ErrFault is matched by the failures of storage that is not the system's.
var ErrFault = errors.New("the storage failed")

// IsFault reports whether the storage itself failed, as with EIO or a stale NFS handle. That says nothing about the file.
func IsFault(err error) bool {
	errno, fromSystem := errors.AsType[syscall.Errno](err)
	wrong := isAbsent(errno) || slices.Contains(wrongName, errno) || onWindows && slices.Contains(wrongOnWindows, errno)
	return fromSystem && !wrong || errors.Is(err, ErrFault)
}

func isAbsent(err error) bool {
	errno, _ := errors.AsType[syscall.Errno](err)
	return errors.Is(err, fs.ErrNotExist) || errno == syscall.ENOTDIR || onWindows && slices.Contains(absentOnWindows, errno)
}

// Exists reports whether there is a file or folder of a name, or else why that cannot be told.
func Exists(fsys fs.FS, name string) (bool, error) {
	_, err := fs.Stat(fsys, name)
	if isAbsent(err) {
		return false, nil
	}
	return err == nil, err
}

// Glob is like fs.Glob, but fails if a folder cannot be listed, where that would match fewer files.
// A file or folder whose own name looks like a pattern, such as "Job [2]", stands for itself. On Windows, case is ignored.
func Glob(fsys fs.FS, pattern string) (names []string, err error) {
	switch literal, err := Exists(fsys, pattern); {
	case literal:
		return []string{pattern}, nil
	case !isPattern(pattern), IsFault(err):
		return nil, err
	}
	parent, base := path.Dir(pattern), path.Base(pattern)
	if _, err := path.Match(base, ""); err != nil {
		return nil, err
	}
	folders := []string{parent}
	if isPattern(parent) {
		if folders, err = Glob(fsys, parent); err != nil {
			return nil, err
		}
	}
	for _, folder := range folders {
		if path.Base(folder) == "lost+found" { // most volumes have one, which only root may list
			continue
		}
		entries, err := fs.ReadDir(fsys, folder)
		if err != nil && !isAbsent(err) {
			return nil, err
		}
		for _, entry := range entries {
			if matches(base, entry.Name()) {
				names = append(names, path.Join(folder, entry.Name()))
			}
		}
	}
	return names, nil
}

func isPattern(name string) bool { return strings.ContainsAny(name, `*?[\`) }

func matches(pattern, name string) bool {
	if onWindows {
		pattern, name = strings.ToLower(pattern), strings.ToLower(name)
	}
	matched, _ := path.Match(pattern, name) // Glob has checked the pattern
	return matched || pattern == name
}

// Anywhere opens paths as a shell would in the folder: they may be absolute or lead out of it.
// Unlike those of os.DirFS, its errors give the whole path.
type Anywhere string

// Open implements fs.FS.
func (dir Anywhere) Open(name string) (fs.File, error) {
	// Readers clean their paths, which makes D:/ into D:, and //server/share into /server/share.
	switch {
	case onWindows && strings.HasSuffix(name, ":"):
		return os.Open(name + "/")
	case onWindows && strings.HasPrefix(name, "/"):
		file, err := os.Open(name)
		if isAbsent(err) {
			if onShare, shareErr := os.Open("/" + path.Clean(name)); !isAbsent(shareErr) {
				return onShare, shareErr
			}
		}
		return file, err
	case filepath.IsAbs(name):
		return os.Open(name)
	}
	return os.Open(filepath.Join(string(dir), name))
}
