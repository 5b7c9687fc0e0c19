package bucket

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"github.com/terrafwi/terrafwi/internal/format/strictfs"
)

// A run's files are objects that are written once, under names that no other writer uses. The manifest says which
// object holds which file. It is only ever replaced on condition that it is the version that its writer knows.
const (
	manifestName  = ".terrafwi/manifest.json"
	objectsFolder = ".terrafwi/objects/"
	probeName     = ".terrafwi/probe"

	manifestFormat  = 1
	largestManifest = 64 << 20 // bytes
)

type manifest struct {
	Format  int               `json:"format"`
	Attempt int64             `json:"attempt"` // the highest that has taken the folder
	Writer  string            `json:"writer"`  // new with each taking, so that no two versions are alike
	Serial  int64             `json:"serial"`  // counts the writer's versions
	Files   map[string]object `json:"files"`
}

// readManifest gives an empty one, and ifAbsent, if there is none.
func (c *Client) readManifest() (m manifest, version condition, err error) {
	file, version, err := c.read(manifestName)
	if errors.Is(err, fs.ErrNotExist) {
		return manifest{Files: map[string]object{}}, ifAbsent, nil
	} else if err != nil {
		return m, "", err
	}
	defer file.Close()
	err = json.NewDecoder(io.LimitReader(file, largestManifest)).Decode(&m)
	if m.Format > manifestFormat {
		return m, "", fmt.Errorf("%w: %s has format %d, from a later release", ErrRefused, c.URL(manifestName), m.Format)
	}
	for name, file := range m.Files {
		if !fs.ValidPath(name) || !fs.ValidPath(file.Name) || !strings.HasPrefix(file.Name, objectsFolder) {
			err = fmt.Errorf("%q lies outside the run's folder", name)
		}
	}
	if err == nil && (m.Files == nil || version == ifAbsent) {
		err = errors.New("it has no files, or no ETag")
	}
	if err != nil {
		return m, "", fmt.Errorf("%w: %s is damaged: %w", ErrRefused, c.URL(manifestName), err)
	}
	return m, version, nil
}

// replaceManifest fails with errConditionFailed if another writer has come between.
func (c *Client) replaceManifest(m manifest, known condition) (condition, error) {
	version, _, err := c.write(manifestName, known, func(w io.Writer) error { return json.NewEncoder(w).Encode(m) })
	if !errors.Is(err, errConditionFailed) {
		return version, err
	}
	// An earlier try may have arrived, and only its answer been lost.
	stored, version, err := c.readManifest()
	if err == nil && (stored.Writer != m.Writer || stored.Serial != m.Serial) {
		err = errConditionFailed
	}
	return version, err
}

// OpenResult reads a run's folder on a disk, or as it is now in a bucket. Without a manifest it shows the plain objects.
func OpenResult(ctx context.Context, location string) (fs.FS, error) {
	if !IsURL(location) {
		return strictfs.Anywhere(location), nil
	}
	c, err := Connect(ctx, location, Access{})
	if err != nil {
		return nil, err
	}
	m, version, err := c.readManifest()
	if err == nil && version == ifAbsent {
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
		m, _, err := c.readManifest()
		if err != nil {
			return err
		}
		maps.Copy(m.Files, plain)
		var gone error
		for _, name := range slices.Sorted(maps.Keys(m.Files)) {
			if !wanted(name) || visited[name] == m.Files[name] {
				continue
			}
			file, _, err := c.read(m.Files[name].Name)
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
