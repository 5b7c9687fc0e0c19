package bucket

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strconv"
	"strings"
)

// A run's files are objects that are written once, under names that no other writer uses. A manifest says which object
// holds which file. Manifests are numbered, the highest counts, and each is only ever created, on condition that it is absent.
//
// Old manifests are deleted, and their numbers could then be created again. Two rules make that harmless:
//   - The manifest by which an attempt took the folder is never deleted. It has the very number that the attempt
//     before would create next, so that one can never write again, however long it has slept.
//   - The highest is never deleted, and an attempt has taken the folder only if it then finds its manifest to be the highest.
//
// Number 0 is format 1's only manifest. It stays as a notice of the format, at which solvers of format 1 stop.
const (
	formerManifest  = ".terrafwi/manifest.json"
	manifestsFolder = ".terrafwi/manifests/"
	objectsFolder   = ".terrafwi/objects/"
	probeName       = ".terrafwi/probe"

	manifestFormat  = 2
	largestManifest = 64 << 20 // bytes
)

type manifest struct {
	Format  int               `json:"format"`            // 0 if the folder has no manifest
	Attempt int64             `json:"attempt"`           // the highest that has taken the folder
	Writer  string            `json:"writer"`            // new with each taking
	Serial  int64             `json:"serial"`            // counts the writer's tries, so that no two manifests are alike
	Takings []int64           `json:"takings,omitempty"` // the numbers of the manifests that are never deleted
	Files   map[string]object `json:"files"`

	number int64
}

func (m manifest) encode(w io.Writer) error { return json.NewEncoder(w).Encode(m) }

// manifestName sorts as the numbers do. A listing that misses a manifest because it is deleted meanwhile thus meets its successor.
func manifestName(number int64) string {
	if number == 0 {
		return formerManifest
	}
	return fmt.Sprintf("%s%012d.json", manifestsFolder, number)
}

// manifestNumbers rise, and start with 0.
func (c *Client) manifestNumbers() ([]int64, error) {
	listed, err := c.list(manifestsFolder)
	numbers := []int64{0}
	for name := range listed {
		digits := strings.TrimSuffix(strings.TrimPrefix(name, manifestsFolder), ".json")
		if number, _ := strconv.ParseInt(digits, 10, 64); manifestName(number) == name {
			numbers = append(numbers, number)
		}
	}
	slices.Sort(numbers)
	return numbers, err
}

// mostRaces is how often a reader or a taker starts again because the folder's writer has moved on.
const mostRaces = 100

// latestManifest gives an empty one if there is none.
func (c *Client) latestManifest() (manifest, error) {
	for range mostRaces {
		numbers, err := c.manifestNumbers()
		if err != nil {
			return manifest{}, err
		}
		if m, err := c.readManifest(slices.Max(numbers)); !errors.Is(err, fs.ErrNotExist) {
			return m, err
		} else if len(numbers) == 1 {
			return manifest{Files: map[string]object{}}, nil
		}
	}
	return manifest{}, fmt.Errorf("%w: %s: each manifest that it lists is gone", ErrUnavailable, c.URL(""))
}

func (c *Client) readManifest(number int64) (manifest, error) {
	m, location := manifest{number: number}, c.URL(manifestName(number))
	file, err := c.read(manifestName(number))
	if err != nil {
		return m, err
	}
	defer file.Close()
	err = json.NewDecoder(io.LimitReader(file, largestManifest)).Decode(&m)
	if m.Format > manifestFormat {
		return m, fmt.Errorf("%w: %s has format %d, from a later release", ErrRefused, location, m.Format)
	}
	for name, file := range m.Files {
		if !fs.ValidPath(name) || !fs.ValidPath(file.Name) || !strings.HasPrefix(file.Name, objectsFolder) {
			err = fmt.Errorf("%q lies outside the run's folder", name)
		}
	}
	if err == nil && (m.Files == nil || m.Format < 1) {
		err = errors.New("it has no files, or no format")
	}
	if err != nil {
		return m, fmt.Errorf("%w: %s is damaged: %w", ErrRefused, location, err)
	}
	return m, nil
}

// checkStored fails with errConditionFailed unless the store has this very manifest.
func (c *Client) checkStored(m manifest) error {
	stored, err := c.readManifest(m.number)
	if errors.Is(err, fs.ErrNotExist) || err == nil && (stored.Writer != m.Writer || stored.Serial != m.Serial) {
		return errConditionFailed
	}
	return err
}

// createManifest fails with errConditionFailed if another writer has come between.
func (c *Client) createManifest(m manifest) error {
	_, err := c.write(manifestName(m.number), ifAbsent, m.encode)
	if errors.Is(err, errConditionFailed) { // an earlier try may have arrived, and only its answer been lost
		return c.checkStored(m)
	}
	return err
}

// closeFormat1 gives manifest 0 the present format, which ends the writing of a solver of format 1.
// The manifest keeps its files, so nothing is lost if no numbered one follows.
func (c *Client) closeFormat1(m manifest) error {
	seen, err := c.version(formerManifest)
	if err != nil {
		return err
	}
	if seen != ifAbsent { // the version may be a later one than m
		if m, err = c.readManifest(0); err != nil || m.Format == manifestFormat {
			return err
		}
	}
	m.Format = manifestFormat
	return c.replace(formerManifest, seen, m.encode)
}
