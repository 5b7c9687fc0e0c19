package draft

import (
	"bytes"
	_ "embed"
	"fmt"
	"strconv"
	"text/template"

	"k8s.io/utils/ptr"
	"sigs.k8s.io/yaml"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/records"
	"github.com/terrafwi/terrafwi/internal/field/scales"
	"github.com/terrafwi/terrafwi/internal/format/seismic"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// Choices is what the records do not tell.
type Choices struct {
	Name string
	fieldsurvey.Records
	Geometry   fieldsurvey.Geometry
	Topography fieldsurvey.Topography
	Geophone   float64 // Hz; 0 leaves the response out
	NoMending  bool
	DropShots  []string
	Other      records.OtherFiles
	Band       stats.Range // Hz; zero takes it from the records

	Poisson, Density, Q *float64 // nil finds them from the records
	Vs                  float64  // m/s; if set, the run starts from uniform ground instead of layers
}

// Options say how the records are read.
func (c Choices) Options() fieldsurvey.Options {
	return fieldsurvey.Options{
		Records: []fieldsurvey.Records{c.Records}, Geometry: c.Geometry, Topography: &c.Topography, Mend: !c.NoMending, DropShots: c.DropShots,
	}
}

//go:embed spec.yaml.tmpl
var source string

// YAML reads Go's quoted strings as they are, so file names stay text.
var page = template.Must(template.New("spec").Funcs(template.FuncMap{"text": strconv.QuoteToASCII, "exact": exact}).Parse(source))

// exact prints a number or a pair, without the rounding errors of arithmetic.
func exact(value any) string {
	switch value := value.(type) {
	case [2]float64:
		return "[" + exact(value[0]) + ", " + exact(value[1]) + "]"
	case *float64:
		return exact(*value)
	}
	number, _ := strconv.ParseFloat(fmt.Sprintf("%.12g", value), 64)
	return strconv.FormatFloat(number+0, 'f', -1, 64) // YAML 1.1 takes 1e+03 for text
}

// Manifest is a spec for a survey.
func Manifest(survey *fieldsurvey.Survey, c Choices) (text []byte, warnings []string, err error) {
	var sections []byte
	var follow *bool
	if c.Topography.Flat {
		follow = new(false)
	}
	if c.Vs > 0 {
		measured, incoherent := scales.Measure(survey, c.Band)
		if incoherent != nil {
			warnings = append(warnings, fmt.Sprintf("%v; the mesh and the band are guesses, so check both", incoherent))
		}
		if measured.Relief != nil {
			follow, warnings = new(measured.Sloping()), append(warnings, "the topography is "+measured.Relief.String())
		}
		if c.Blow == "" && c.BlowAzimuth == nil {
			c.Blow = fieldsurvey.Down // which makes depths count
		}
		spec := fromUniform(measured, c.Vs, ptr.Deref(c.Poisson, 0.33), ptr.Deref(c.Density, 1900), ptr.Deref(c.Q, 20))
		if sections, err = yaml.Marshal(spec); err != nil {
			return nil, warnings, err
		}
		sections = bytes.ReplaceAll(append([]byte("  "), bytes.TrimSpace(sections)...), []byte("\n"), []byte("\n  "))
	}
	directions := map[seismic.Component]string{seismic.X: "AlongX", seismic.Y: "AlongY", seismic.Z: "Vertical"}
	var manifest bytes.Buffer
	err = page.Execute(&manifest, struct {
		Choices
		Survey    *fieldsurvey.Survey
		Withheld  []string
		Sections  string
		Follow    *bool
		Direction string
	}{c, survey, records.ToWithhold(survey.Shots), string(sections), follow, directions[c.Component]})
	return manifest.Bytes(), warnings, err
}
