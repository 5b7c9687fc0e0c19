package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/terrafwi/terrafwi/internal/format/strictfs"
	"github.com/terrafwi/terrafwi/internal/run/bucket"
)

// openInputs opens a folder on a disk or in a bucket. Nothing outside it can be reached.
func openInputs(ctx context.Context, location string) (files fs.FS, err error) {
	if files = confined(location); bucket.IsURL(location) {
		client, err := bucket.Connect(ctx, location, bucket.Access{})
		if err != nil {
			return nil, err
		} else if files, err = client.Files(); err != nil {
			return nil, err
		}
	}
	// In a bucket, a mistyped folder is an empty one.
	if entries, err := fs.ReadDir(files, "."); err == nil && len(entries) == 0 || errors.Is(err, fs.ErrNotExist) {
		return emptyFolder(location), nil
	}
	return files, nil
}

// openAnywhere opens a folder from which paths may lead out.
func openAnywhere(dir string) fs.FS {
	if _, err := os.Stat(dir); errors.Is(err, fs.ErrNotExist) { // a campaign's survey, say
		return emptyFolder(dir)
	}
	return strictfs.Anywhere(dir)
}

// emptyFolder blames itself for any file that is asked of it. A spec that names none never meets it.
type emptyFolder string

func (dir emptyFolder) Open(name string) (fs.File, error) {
	err := fmt.Errorf("the folder of inputs, %s, is missing or empty; check --inputs, spec.inputs or a campaign's spec.surveys", string(dir))
	if name != "." {
		err = fmt.Errorf("%s: no such file, since %w", name, err)
	}
	return nil, err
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
