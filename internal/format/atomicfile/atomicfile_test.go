package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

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
