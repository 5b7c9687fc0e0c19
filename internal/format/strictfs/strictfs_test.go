package strictfs

import (
	"errors"
	"io/fs"
	"os"
	"slices"
	"syscall"
	"testing"
	"testing/fstest"

	"github.com/terrafwi/terrafwi/internal/testkit/faulty"
)

func TestGlob_matchesAllOrFails(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, fstest.MapFS{"a/1.dat": {}, "a/2.dat": {}, "b/3.dat": {}, "b/4.txt": {}, "lost+found/5.dat": {}, "notes": {}}); err != nil {
		t.Fatal(err)
	}
	for pattern, want := range map[string][]string{
		"*/*.dat": {"a/1.dat", "a/2.dat", "b/3.dat"}, "a/1.dat": {"a/1.dat"}, "c/*": nil, "notes/*": nil, "notes/1.dat": nil,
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
