// Package filetree reads whole folders, for tests that compare them.
package filetree

import (
	"io/fs"
	"os"
	"slices"
	"testing"
)

// Read returns the content of every regular file in and below a folder, by its path from there, less some paths.
func Read(t testing.TB, dir string, except ...string) map[string]string {
	t.Helper()
	folder, files := os.DirFS(dir), map[string]string{}
	err := fs.WalkDir(folder, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.Type().IsRegular() || slices.Contains(except, name) {
			return err
		}
		content, err := fs.ReadFile(folder, name)
		files[name] = string(content)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}
