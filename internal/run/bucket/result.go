package bucket

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"maps"
	"slices"

	"github.com/terrafwi/terrafwi/internal/format/strictfs"
)

// OpenResult reads a run's folder on a disk, or as it is now in a bucket. Without a manifest it shows the plain objects.
func OpenResult(ctx context.Context, location string) (fs.FS, error) {
	if !IsURL(location) {
		return strictfs.Anywhere(location), nil
	}
	c, err := Connect(ctx, location, Access{})
	if err != nil {
		return nil, err
	}
	m, err := c.latestManifest()
	if err == nil && m.Format == 0 {
		return c.Files()
	}
	return tree{c, m.Files}, err
}

// Each gives visit the wanted files of a run's folder, and the plain objects in one folder of it. If the run replaces
// a file before it is read, whatever has changed is visited again, so that the last visits are of one version of the folder.
func (c *Client) Each(plainFolder string, wanted func(name string) bool, visit func(name string, content io.Reader) error) error {
	visited := map[string]object{}
	plain, err := c.list(plainFolder + "/")
	if err != nil {
		return err
	}
	for passes := 1; ; passes++ {
		m, err := c.latestManifest()
		if err != nil {
			return err
		}
		maps.Copy(m.Files, plain)
		var gone error
		for _, name := range slices.Sorted(maps.Keys(m.Files)) {
			if !wanted(name) || visited[name] == m.Files[name] {
				continue
			}
			file, err := c.read(m.Files[name].Name)
			if errors.Is(err, fs.ErrNotExist) {
				gone = err
				continue
			} else if err != nil {
				return err
			}
			if err := errors.Join(visit(name, file), file.Close()); err != nil {
				return err
			}
			visited[name] = m.Files[name]
		}
		if gone == nil || passes == 20 {
			return gone
		}
	}
}
