package results

import (
	"encoding/json"
	"fmt"
	"io"
	"io/fs"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/internal/stats"
	"github.com/terrafwi/terrafwi/solver"
)

type dispersionFile struct {
	Images []dispersion.Spectrum `json:"images"`
}

// WriteDispersion writes DispersionFile.
func WriteDispersion(store solver.Store, spectra []dispersion.Spectrum) error {
	return store.Write(protocol.DispersionFile, func(w io.Writer) error { return json.NewEncoder(w).Encode(dispersionFile{spectra}) })
}

// ReadDispersion returns nil if the folder has no DispersionFile.
func ReadDispersion(folder fs.FS) ([]dispersion.Spectrum, error) {
	var file dispersionFile
	if err := readIfThere(folder, protocol.DispersionFile, &file); err != nil {
		return nil, err
	}
	rises := func(r stats.Range) bool { return 0 < r[0] && r[0] < r[1] }
	for _, s := range file.Images {
		ragged := slices.ContainsFunc(s.Strengths, func(row []byte) bool { return len(row) != len(s.Strengths[0]) || min(len(row), len(s.Strengths)) < 2 })
		negative := slices.ContainsFunc(s.Picks, func(p dispersion.Pick) bool { return p.Frequency <= 0 || p.Velocity <= 0 })
		if !rises(s.Frequencies) || !rises(s.Velocities) || ragged || negative {
			return nil, fmt.Errorf("%s: %q needs positive values, rising axes and rows of one length", protocol.DispersionFile, s.Name)
		}
	}
	return file.Images, nil
}
