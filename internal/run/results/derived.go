package results

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/field/imaging"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/solver"
)

// DerivedFormat is the version of DerivedFile that is written.
const DerivedFormat = 1

// Derived is the content of DerivedFile. A run that resumes reads it, so that no other release or machine derives anything differently.
type Derived struct {
	Format   int                       `json:"format"`
	Origin   string                    `json:"origin"` // identifies the records and the settings
	Withheld []string                  `json:"withheld"`
	Spec     v1alpha1.InversionRunSpec `json:"spec"` // the sections that stand in for those left out
	Layers   *imaging.Estimate         `json:"layers"`
}

// WriteDerived writes DerivedFile.
func WriteDerived(store solver.Store, d *Derived) error {
	return store.Write(protocol.DerivedFile, func(w io.Writer) error { return json.NewEncoder(w).Encode(d) })
}

// ReadDerived returns nil if the folder has no DerivedFile.
func ReadDerived(folder fs.FS) (*Derived, error) {
	text, err := fs.ReadFile(folder, protocol.DerivedFile)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	d := &Derived{}
	if err = json.Unmarshal(text, d); d.Format > DerivedFormat {
		return nil, fmt.Errorf("%w: %s has format %d, from a later release", solver.ErrForeignCheckpoint, protocol.DerivedFile, d.Format)
	}
	if err == nil {
		err = d.Layers.Check()
	}
	if err != nil {
		return nil, fmt.Errorf("%w: %s is damaged: %w", solver.ErrForeignCheckpoint, protocol.DerivedFile, err)
	}
	return d, nil
}
