package cli

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// anywhere opens paths as a shell would in the folder: they may be absolute or lead out of it.
type anywhere string

func (dir anywhere) Open(name string) (fs.File, error) {
	if !filepath.IsAbs(name) {
		name = filepath.Join(string(dir), name)
	}
	return os.Open(name)
}

// confined opens only what lies within the folder, even through symbolic links.
type confined string

func (dir confined) Open(name string) (fs.File, error) { return os.OpenInRoot(string(dir), name) }

// isCollection reports whether a path is that of a folder or a zip.
func isCollection(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir() || strings.EqualFold(filepath.Ext(path), ".zip")
}
