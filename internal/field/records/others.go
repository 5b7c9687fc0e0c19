package records

import (
	"errors"
	"fmt"
	"io/fs"
	"path"

	"github.com/terrafwi/terrafwi/internal/field/arrivals"
	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/noise"
	"github.com/terrafwi/terrafwi/internal/format/seismic"
)

// OtherFiles name the data that are fitted beside the shots, or without any.
type OtherFiles struct {
	Noise  []string // a folder for each array
	Curves []string // of dispersion
	Picks  string   // of first arrivals
}

// Any is false for the zero value.
func (o OtherFiles) Any() bool { return len(o.Noise) > 0 || len(o.Curves) > 0 || o.Picks != "" }

// Others are those data.
type Others struct {
	Noise  *noise.Noise // nil if there is none
	Curves []dispersion.Given
	Picks  arrivals.Picks // the user's
}

// read adds its warnings to the survey's.
func (o *Others) read(fsys fs.FS, files OtherFiles, survey *fieldsurvey.Survey) (err error) {
	if len(files.Noise) > 0 {
		if o.Noise, err = noise.Read(fsys, files.Noise); err != nil {
			return err
		}
		survey.Warnings = append(survey.Warnings, o.Noise.Warnings...)
	}
	for _, name := range files.Curves {
		data, err := readFile(fsys, name)
		if err != nil {
			return err
		}
		curves, err := dispersion.ReadGiven(name, data)
		if o.Curves = append(o.Curves, curves...); err != nil {
			return err
		} else if len(o.Curves) > dispersion.MaxCurves {
			return fmt.Errorf("%s: with this file there are over the limit of %d curves", name, dispersion.MaxCurves)
		}
	}
	if files.Picks == "" {
		return nil
	}
	data, err := readFile(fsys, files.Picks)
	if err != nil {
		return err
	}
	file, err := arrivals.ReadFile(files.Picks, data)
	if err == nil {
		o.Picks, err = file.In(survey)
	}
	return err
}

func readFile(fsys fs.FS, name string) ([]byte, error) {
	file, err := fsys.Open(path.Clean(name))
	if err != nil {
		return nil, err
	}
	data, err := seismic.ReadAll(name, file)
	return data, errors.Join(err, file.Close())
}
