package strictfs

import (
	"errors"
	"io/fs"
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"
	"testing/fstest"

	"github.com/terrafwi/terrafwi/internal/testkit/faulty"
)

func TestGlob_matchesAllOrFails(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, fstest.MapFS{"a/1.dat": {}, "a/2.dat": {}, "b/3.dat": {}, "b/4.txt": {}, "lost+found/5.dat": {}, "notes": {}, "job [2]/c/6[1].x": {}}); err != nil {
		t.Fatal(err)
	}
	for pattern, want := range map[string][]string{
		"*/*.dat": {"a/1.dat", "a/2.dat", "b/3.dat"}, "a/1.dat": {"a/1.dat"}, "c/*": nil, "notes/*": nil, "notes/1.dat": nil,
		"job [2]/*/*.x": {"job [2]/c/6[1].x"}, "job [2]/?/6[1].x": {"job [2]/c/6[1].x"}, "[ab]/[13].dat": {"a/1.dat", "b/3.dat"},
	} {
		for fault := range faulty.Each() {
			got, err := Glob(faulty.FS{Files: os.DirFS(dir), Fault: fault}, pattern)
			if fault.Struck() != IsFault(err) || (!fault.Struck() && (err != nil || !slices.Equal(got, want))) {
				t.Errorf("%s, %v: got %v, %v", pattern, fault, got, err)
			}
		}
	}
}

func TestIsFault(t *testing.T) {
	for cause, want := range map[error]bool{
		syscall.EIO: true, syscall.ESTALE: true, syscall.EMFILE: true,
		syscall.ENOENT: false, syscall.EACCES: false, errors.New("path escapes from parent"): false,
	} {
		if IsFault(&fs.PathError{Op: "open", Path: "a", Err: cause}) != want {
			t.Errorf("%v: want %v", cause, want)
		}
	}
}

// windowsFS answers as Windows does to a name that no file may have.
type windowsFS struct{ files fs.FS }

func (w windowsFS) Open(name string) (fs.File, error) {
	if strings.ContainsAny(name, `*?"`) {
		return nil, &fs.PathError{Op: "open", Path: name, Err: syscall.Errno(123)}
	}
	return w.files.Open(name)
}

func TestGlob_onWindows(t *testing.T) {
	defer func(system bool) { onWindows = system }(onWindows)
	onWindows = true
	files := windowsFS{fstest.MapFS{"line1/1.dat": {}, "line1/2.DAT": {}, "line1/notes.txt": {}}}
	for _, pattern := range []string{"line1/*.dat", "LINE?/*.Dat"} {
		if got, err := Glob(files, pattern); err != nil || !slices.Equal(got, []string{"line1/1.dat", "line1/2.DAT"}) {
			t.Errorf("%s: got %v, %v", pattern, got, err)
		}
	}
	for errno, want := range map[syscall.Errno]bool{123: false, 5: false, 15: false, 1117: true, 64: true} { // the last two: a failed device, a lost server
		if IsFault(&fs.PathError{Op: "open", Path: "a", Err: errno}) != want {
			t.Errorf("error %d: want %v", uintptr(errno), want)
		}
	}
}
