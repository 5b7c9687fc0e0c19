package atomicfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// failingDisk fails the operation at which left reaches zero.
type failingDisk struct {
	*os.Root
	left int
}

func (d *failingDisk) step() error {
	if d.left--; d.left == -1 {
		return syscall.EIO
	}
	return nil
}

func (d *failingDisk) MkdirAll(name string, perm fs.FileMode) error {
	if err := d.step(); err != nil {
		return err
	}
	return d.Root.MkdirAll(name, perm)
}

func (d *failingDisk) Rename(from, to string) error {
	if err := d.step(); err != nil {
		return err
	}
	return d.Root.Rename(from, to)
}

// OpenFile is two operations: the opening, and the use of the file.
func (d *failingDisk) OpenFile(name string, flag int, perm fs.FileMode) (*os.File, error) {
	if err := d.step(); err != nil {
		return nil, err
	}
	file, err := d.Root.OpenFile(name, flag, perm)
	if err == nil && d.step() != nil {
		err = file.Close()
	}
	return file, err
}

func text(content string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, content)
		return err
	}
}

func TestWrite_isWholeOrNothingWhicheverStepFails(t *testing.T) {
	for failing := 0; ; failing++ {
		root, err := os.OpenRoot(t.TempDir())
		if err != nil {
			t.Fatal(err)
		}
		defer root.Close()
		if err := (Writer{Disk: root}).Write("a/b", text("old")); err != nil {
			t.Fatal(err)
		}
		disk := &failingDisk{root, failing}
		err = Writer{Disk: disk, Allowed: disk.step}.Write("a/b", func(w io.Writer) error { return errors.Join(text("new")(w), disk.step()) })

		const renameStep = 6 // after: allowed, mkdir, open, write, content, allowed
		want, failed := "old", disk.left < 0
		if failing > renameStep {
			want = "new"
		}
		content, _ := root.ReadFile("a/b")
		if entries, _ := fs.ReadDir(root.FS(), "a"); (err != nil) != failed || string(content) != want || len(entries) != 1 {
			t.Errorf("step %d: got %v, with %q in the file and %v in its folder", failing, err, content, entries)
		}
		if !failed {
			return
		}
	}
}

func TestWrite_takesTheLongestName(t *testing.T) {
	dir, name := t.TempDir(), strings.Repeat("𝄞", 63)
	err := Writer{}.Write(filepath.Join(dir, name), func(io.Writer) error {
		entries, err := os.ReadDir(dir)
		if len(entries) != 1 || !IsPart(entries[0].Name()) {
			t.Errorf("meanwhile the folder holds %v", entries)
		}
		return err
	})
	if err != nil {
		t.Error(err)
	}
}
