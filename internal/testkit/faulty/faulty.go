// Package faulty fails each file operation of some work in turn, as a bad disk or a lost mount would.
package faulty

import (
	"fmt"
	"io"
	"io/fs"
	"iter"
	"sync"
	"syscall"
)

// Fault fails one operation with EIO, and lets those before and after it through. The zero value fails none.
type Fault struct {
	lock   sync.Mutex
	left   int
	failed string
}

// Each yields a fault for the first operation, then the second, and so on. The last is one that the work did not reach.
func Each() iter.Seq[*Fault] {
	return func(yield func(*Fault) bool) {
		for n := 1; ; n++ {
			if f := (&Fault{left: n}); !yield(f) || !f.Struck() {
				return
			}
		}
	}
}

// Step counts an operation, and returns the error if its turn has come.
func (f *Fault) Step(operation, name string) error {
	f.lock.Lock()
	defer f.lock.Unlock()
	if f.left--; f.left != 0 {
		return nil
	}
	f.failed = operation + " " + name
	return &fs.PathError{Op: operation, Path: name, Err: syscall.EIO}
}

// Struck reports whether an operation has failed.
func (f *Fault) Struck() bool { return f.failed != "" }

func (f *Fault) String() string { return fmt.Sprintf("with %q failing", f.failed) }

// FS is a file system whose every open, stat, read and listing is a step of a fault.
type FS struct {
	Files fs.FS
	Fault *Fault
}

// Open opens a file or a folder.
func (f FS) Open(name string) (fs.File, error) {
	if err := f.Fault.Step("open", name); err != nil {
		return nil, err
	}
	opened, err := f.Files.Open(name)
	if err != nil {
		return nil, err
	}
	return file{opened, name, f.Fault}, nil
}

type file struct {
	fs.File
	name  string
	fault *Fault
}

func (f file) Stat() (fs.FileInfo, error) {
	if err := f.fault.Step("stat", f.name); err != nil {
		return nil, err
	}
	return f.File.Stat()
}

func (f file) Read(p []byte) (int, error) {
	if err := f.fault.Step("read", f.name); err != nil {
		return 0, err
	}
	return f.File.Read(p)
}

func (f file) ReadAt(p []byte, offset int64) (int, error) {
	if err := f.fault.Step("read", f.name); err != nil {
		return 0, err
	}
	return f.File.(io.ReaderAt).ReadAt(p, offset)
}

// ReadDir fails half-way, as a listing can.
func (f file) ReadDir(n int) ([]fs.DirEntry, error) {
	folder, ok := f.File.(fs.ReadDirFile)
	if !ok {
		return nil, &fs.PathError{Op: "list", Path: f.name, Err: syscall.ENOTDIR}
	}
	entries, err := folder.ReadDir(n)
	if err := f.fault.Step("list", f.name); err != nil {
		return entries[:len(entries)/2], err
	}
	return entries, err
}
