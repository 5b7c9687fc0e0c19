package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/terrafwi/terrafwi/internal/testkit/faulty"
)

func TestWrite_isWholeOrNothingWhicheverStepFails(t *testing.T) {
	steps := 0
	for fault := range faulty.Each() {
		name := filepath.Join(t.TempDir(), "a", "b")
		if err := (Writer{}).Write(name, Content("old")); err != nil {
			t.Fatal(err)
		}
		writer := Writer{Disk: faulty.Disk{Step: fault.Step}, Allowed: func() error { return fault.Step("allow", name) }}
		err := writer.Write(name, func(w io.Writer) error { return errors.Join(Content("new")(w), fault.Step("encode", name)) })

		want := "old"
		if steps++; steps > 7 { // allow, mkdir, open, use, encode, allow, rename; only the folder's sync is left
			want = "new"
		}
		content, _ := os.ReadFile(name)
		if entries, _ := os.ReadDir(filepath.Dir(name)); (err != nil) != fault.Struck() || string(content) != want || len(entries) != 1 {
			t.Errorf("%v: got %v, with %q in the file and %v in its folder", fault, err, content, entries)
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

func TestWrite_waitsOnWindowsForAFileInUse(t *testing.T) {
	defer func(system bool, wait time.Duration) { onWindows, patience = system, wait }(onWindows, patience)
	onWindows = true
	for _, c := range []struct {
		patience time.Duration
		want     string
	}{{time.Minute, "new"}, {0, "old"}} {
		name := filepath.Join(t.TempDir(), "profile.csv")
		if err := os.WriteFile(name, []byte("old"), 0o644); err != nil {
			t.Fatal(err)
		}
		patience = c.patience
		err := Writer{Disk: &inUse{refusals: []syscall.Errno{5, 32, 5}}}.Write(name, Content("new"))
		gaveUp := err != nil && strings.Contains(err.Error(), "close any program that has profile.csv open")
		if content, _ := os.ReadFile(name); string(content) != c.want || gaveUp != (c.want == "old") {
			t.Errorf("with a patience of %v: got %v and %q", c.patience, err, content)
		}
	}
}

// inUse refuses its first renames.
type inUse struct {
	OS
	refusals []syscall.Errno
}

func (d *inUse) Rename(from, to string) error {
	if len(d.refusals) == 0 {
		return os.Rename(from, to)
	}
	refusal := d.refusals[0]
	d.refusals = d.refusals[1:]
	return &os.LinkError{Op: "rename", Old: from, New: to, Err: refusal}
}
