package runfolder

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/terrafwi/terrafwi/internal/format/atomicfile"
	"github.com/terrafwi/terrafwi/internal/testkit/faulty"
)

func open(t *testing.T, dir string, attempt int64) *Folder {
	t.Helper()
	f, err := Open(t.Context(), dir, attempt)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(f.Close)
	return f
}

func TestWrite_isWholeOrNothing(t *testing.T) {
	f := open(t, t.TempDir(), 0)
	if err := f.Write("a/b", atomicfile.Content("old")); err != nil {
		t.Fatal(err)
	}
	err := f.Write("a/b", func(w io.Writer) error {
		return errors.Join(atomicfile.Content("new")(w), &fs.PathError{Op: "write", Path: "a/b", Err: syscall.ENOSPC})
	})
	content, _ := fs.ReadFile(f, "a/b")
	if entries, _ := fs.ReadDir(f, "a"); !errors.Is(err, ErrStorage) || string(content) != "old" || len(entries) != 1 {
		t.Errorf("got %v, with %q in the file and %v in its folder", err, content, entries)
	}
}

func TestOpen_fencesAnAttemptInTheMiddleOfAWrite(t *testing.T) {
	dir := t.TempDir()
	first, taken := open(t, dir, 7), make(chan error, 1)
	err := first.Write("result", func(io.Writer) error {
		go func() {
			second, err := Open(t.Context(), dir, 8)
			if err == nil {
				second.Close()
			}
			taken <- err
		}()
		for first.checkAttempt() == nil {
			time.Sleep(time.Millisecond)
		}
		return nil
	})
	if _, missing := fs.Stat(first, "result"); !errors.Is(err, ErrSuperseded) || missing == nil || !errors.Is(first.Beat(), ErrSuperseded) || len(taken) != 0 {
		t.Errorf("the earlier attempt's write gave %v, and the later attempt must wait for it to leave", err)
	}
	first.Close()
	if err := <-taken; err != nil {
		t.Error(err)
	}
	if next := open(t, dir, 0); next.attempt != 9 {
		t.Errorf("the next attempt is %d", next.attempt)
	}
}

// A marker that cannot be read may name a later attempt, so nothing may change.
func TestFolder_staysFencedWhicheverOperationFails(t *testing.T) {
	for name, act := range map[string]func(*Folder) error{
		"write":  func(f *Folder) error { return f.Write("result", atomicfile.Content("stale")) },
		"remove": func(f *Folder) error { return f.Remove("result") },
		"beat":   (*Folder).Beat,
		"take":   func(f *Folder) error { f.Close(); return f.Take(t.Context(), 7) },
	} {
		for fault := range faulty.Each() {
			dir := t.TempDir()
			earlier := open(t, dir, 7)
			later := At(earlier.disk, dir)
			if err := errors.Join(later.Write("attempt", atomicfile.Content("8\n")), later.Write("result", atomicfile.Content("fresh"))); err != nil {
				t.Fatal(err)
			}
			earlier.disk = faulty.Disk{Step: fault.Step}
			err, want := act(earlier), ErrSuperseded
			if fault.Struck() {
				want = ErrStorage
			}
			marker, _ := fs.ReadFile(later, "attempt")
			if result, _ := fs.ReadFile(later, "result"); !errors.Is(err, want) || string(marker) != "8\n" || string(result) != "fresh" {
				t.Errorf("%s, %v: got %v, the attempt %q and the result %q", name, fault, err, marker, result)
			}
		}
	}
}

// The locks are the only files that do not go through the disk, so a folder in the place of each makes it fail.
func TestOpen_takesNoFailedLockForAFreeOrAHeldOne(t *testing.T) {
	for _, lock := range []string{writerLock, attemptLock} {
		for _, attempt := range []int64{0, 7} {
			dir := t.TempDir()
			if err := os.Mkdir(filepath.Join(dir, lock), 0o755); err != nil {
				t.Fatal(err)
			}
			if _, err := Open(t.Context(), dir, attempt); !errors.Is(err, ErrStorage) {
				t.Errorf("%s, attempt %d: got %v", lock, attempt, err)
			}
		}
	}
}

func TestLockError_namesTheFile(t *testing.T) {
	err := lockError(open(t, t.TempDir(), 0).lock, syscall.ENOLCK)
	if !errors.Is(err, ErrStorage) || !strings.Contains(err.Error(), writerLock+": "+syscall.ENOLCK.Error()) {
		t.Errorf("got %v", err)
	}
}

func TestOpen_clearsHalfWrittenFiles(t *testing.T) {
	dir := t.TempDir()
	leftover := filepath.Join(dir, "figures", ".vs.png.123.part")
	if err := errors.Join(os.Mkdir(filepath.Dir(leftover), 0o755), os.WriteFile(leftover, nil, 0o644)); err != nil {
		t.Fatal(err)
	}
	open(t, dir, 0)
	if _, err := os.Stat(leftover); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("got %v", err)
	}
}

func TestOpen_getsPastTheLocksOfADeadHost(t *testing.T) {
	defer func(usual time.Duration) { handover = usual }(handover)
	handover = 200 * time.Millisecond
	dir := t.TempDir()
	dead := open(t, dir, 7)
	stuck := dead.newLock(attemptLock)
	if err := stuck.Lock(); err != nil {
		t.Fatal(err)
	}
	defer func() { _ = stuck.Unlock() }()
	next := open(t, dir, 8)
	if err := next.Write("result", atomicfile.Content("new")); err != nil || !errors.Is(dead.Write("result", atomicfile.Content("old")), ErrSuperseded) {
		t.Errorf("the later attempt's write gave %v, and the earlier one's must fail", err)
	}
	for _, attempt := range []int64{0, 7} {
		if _, err := Open(t.Context(), dir, attempt); !errors.Is(err, ErrSuperseded) {
			t.Errorf("attempt %d got %v", attempt, err)
		}
	}
}
