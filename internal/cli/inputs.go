package cli

import (
	"cmp"
	"context"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/terrafwi/terrafwi/internal/format/strictfs"
	"github.com/terrafwi/terrafwi/internal/run/bucket"
)

// openInputs opens a folder on a disk or in a bucket. Nothing outside it can be reached.
func openInputs(ctx context.Context, location string) (fs.FS, error) {
	if !bucket.IsURL(location) {
		return confined(location), nil
	}
	client, err := bucket.Connect(ctx, location, bucket.Access{})
	if err != nil {
		return nil, err
	}
	return client.Files()
}

// openSource opens the folder of the run that another starts from: by default, beside that one's own.
// A run in a bucket has a copy once it has begun.
func openSource(ctx context.Context, name, location, own string) (fs.FS, error) {
	if bucket.IsURL(own) {
		folder, err := bucket.OpenResult(ctx, own)
		if err != nil {
			return nil, err
		}
		if kept, _ := strictfs.Exists(folder, sourceCopy(name)); kept { // a listing in memory does not fail
			return fs.Sub(folder, sourceCopy(name))
		}
	}
	return bucket.OpenResult(ctx, cmp.Or(location, within(own, "../"+name)))
}

// within is a name in a folder, on a disk or in a bucket.
func within(location, name string) string {
	if bucket.IsURL(location) {
		return bucket.Join(location, filepath.ToSlash(name))
	}
	return filepath.Join(location, name)
}

// confined opens only what lies within the folder, even through symbolic links.
type confined string

func (dir confined) Open(name string) (fs.File, error) { return os.OpenInRoot(string(dir), name) }

// isCollection reports whether a path is that of a folder or a zip.
func isCollection(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir() || strings.EqualFold(filepath.Ext(path), ".zip")
}
