// Package derived reads and writes derived.json: the layers as far as they have been found, and the 3D inversion that follows from them.
// A run that resumes reads it, so that no other release or machine derives anything differently.
//
// The stored types are the file's own. docs/reference/stored-files.md describes them, and they change only with the format's number.
package derived

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/terrafwi/terrafwi/internal/inversion"
	"github.com/terrafwi/terrafwi/internal/layers"
	"github.com/terrafwi/terrafwi/internal/run/filename"
	"github.com/terrafwi/terrafwi/solver"
)

// format is the one that is written.
const format = 2

// Derived is the content of the file.
type Derived struct {
	// Origin identifies the records and the options. If the Layers are Outdated, it is of the kind that format 1 had.
	Origin   string
	Withheld []string
	Layers   *layers.Estimate

	// Inversion is nil until the layers are finished.
	Inversion *inversion.Settings
}

type storedFile struct {
	Format      int              `json:"format"`
	Origin      string           `json:"origin"`
	Withheld    []string         `json:"withheld"`
	Scales      *storedScales    `json:"scales"`
	Parts       []storedPart     `json:"parts"`
	WantsDetail bool             `json:"wantsDetail"`
	Inversion   *storedInversion `json:"inversion,omitempty"`
}

// Write replaces the file.
func Write(store solver.Store, d *Derived) error {
	file := storedFile{Format: format, Origin: d.Origin, Withheld: d.Withheld, Scales: storeScales(d.Layers.Scales), WantsDetail: d.Layers.WantsDetail}
	for _, part := range d.Layers.Parts {
		stored := storePart(part)
		if len(d.Layers.Parts) > 1 {
			stored.Scales = storeScales(part.Scales)
		}
		file.Parts = append(file.Parts, stored)
	}
	if d.Inversion != nil {
		file.Inversion = storeInversion(d.Inversion)
	}
	return store.Write(filename.Derived, func(w io.Writer) error { return json.NewEncoder(w).Encode(file) })
}

// Read returns nil if the folder has no such file. The scales of format 1 lack their Receivers.
func Read(folder fs.FS) (*Derived, error) {
	text, err := fs.ReadFile(folder, filename.Derived)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	d, err := parse(text)
	if err != nil {
		return nil, fmt.Errorf("%w: %s %w", solver.ErrForeignCheckpoint, filename.Derived, err)
	}
	return d, nil
}

func parse(text []byte) (*Derived, error) {
	var header struct{ Format int }
	var d *Derived
	err := json.Unmarshal(text, &header)
	switch {
	case err != nil:
	case header.Format > format:
		return nil, fmt.Errorf("has format %d, from a later release", header.Format)
	case header.Format == format:
		d, err = parseCurrent(text)
	case header.Format == 1:
		d, err = parseFormat1(text)
	default:
		err = errors.New("it has no format")
	}
	if err == nil {
		err = d.check()
	}
	if err != nil {
		return nil, fmt.Errorf("is damaged: %w", err)
	}
	return d, nil
}

func parseCurrent(text []byte) (*Derived, error) {
	var file storedFile
	if err := json.Unmarshal(text, &file); err != nil {
		return nil, err
	}
	if file.Scales == nil {
		return nil, errors.New("it lacks the scales")
	}
	e := &layers.Estimate{Scales: file.Scales.load(), WantsDetail: file.WantsDetail}
	for _, part := range file.Parts {
		s := e.Scales
		if part.Scales != nil {
			s = part.Scales.load()
		}
		e.Parts = append(e.Parts, part.load(s))
	}
	d := &Derived{Origin: file.Origin, Withheld: file.Withheld, Layers: e}
	var err error
	if file.Inversion != nil {
		d.Inversion, err = file.Inversion.load()
	}
	return d, err
}
