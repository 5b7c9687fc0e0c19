// Package records reads a survey's files once, and identifies what was read, so that a run can tell whether its folder is its own.
package records

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/audit"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
)

// Set is a survey with the files that it was read from.
type Set struct {
	*fieldsurvey.Survey // without shots, if there are only other data
	Others

	// Digest identifies the files' contents and the way in which they were read. The solver's checkpoints depend on it.
	Digest string

	// Origin also identifies the files' names, by which tables place the shots. The layers depend on it.
	Origin string

	// FormerOrigin is what derived.json of format 1 holds for a run of these records, if there can be one.
	FormerOrigin string

	fsys  fs.FS
	files []string // in order
}

// Sealed lets a public type hold a Set without showing it.
type Sealed struct{ set *Set }

// Seal hides the set.
func (s *Set) Seal() *Sealed { return &Sealed{s} }

// Open is the inverse of Seal. It is nil for the zero value.
func (s *Sealed) Open() *Set {
	if s == nil {
		return nil
	}
	return s.set
}

// Read reads and audits a survey.
func Read(fsys fs.FS, options fieldsurvey.Options, more OtherFiles) (*Set, error) {
	var others Others
	set, err := watch(fsys, func(fsys fs.FS) (survey *fieldsurvey.Survey, err error) {
		survey = &fieldsurvey.Survey{Frame: fieldsurvey.Frame{Azimuth: 90}, EPSG: options.Geometry.EPSG}
		if !more.Any() || len(options.Records) > 0 && len(options.Records[0].Files) > 0 {
			if survey, err = audit.Load(fsys, options); err != nil {
				return nil, err
			}
		}
		return survey, others.read(fsys, more, survey)
	})
	if err == nil {
		set.Others = others
	}
	return set, err
}

// ReadUnplaced reads records whose positions are given elsewhere.
func ReadUnplaced(fsys fs.FS, groups []fieldsurvey.Records) (*Set, error) {
	return watch(fsys, func(fsys fs.FS) (*fieldsurvey.Survey, error) { return fieldsurvey.LoadUnplaced(fsys, groups) })
}

func watch(fsys fs.FS, load func(fs.FS) (*fieldsurvey.Survey, error)) (*Set, error) {
	watched := &watchedFS{FS: fsys, opened: map[string]int{}}
	survey, err := load(watched)
	if err != nil {
		return nil, err
	}
	for _, name := range survey.PassedOver { // notes that lie among the records may change
		if watched.opened[name] == 1 {
			delete(watched.opened, name)
		}
	}
	return &Set{Survey: survey, fsys: fsys, files: slices.Sorted(maps.Keys(watched.opened))}, nil
}

// Identify sets the Digest and the Origin. Both depend on the way of reading, and the Origin on more.
// These are hashed as JSON, which must stay the same in every later release.
func (s *Set) Identify(way, more any) error {
	hash := sha256.New()
	if err := json.NewEncoder(hash).Encode(way); err != nil {
		return err
	}
	for _, name := range s.files {
		file, err := s.fsys.Open(name)
		if err != nil {
			return err
		}
		_, err = io.Copy(hash, file)
		_ = file.Close()
		if err != nil {
			return err
		}
	}
	s.Digest = fmt.Sprintf("%x", hash.Sum(nil))
	var err error
	s.Origin, err = Hash(s.Digest, s.files, more)
	return err
}

// Hash identifies a list of values by their JSON.
func Hash(values ...any) (string, error) {
	text, err := json.Marshal(values)
	return fmt.Sprintf("%x", sha256.Sum256(text)), err
}

// watchedFS counts how often each file is opened.
type watchedFS struct {
	fs.FS
	opened map[string]int
}

func (w *watchedFS) Open(name string) (fs.File, error) {
	file, err := w.FS.Open(name)
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	if err != nil { // left out of the digest, the file would make this another problem
		return nil, errors.Join(err, file.Close())
	}
	if !info.IsDir() {
		w.opened[name]++
	}
	return file, nil
}
