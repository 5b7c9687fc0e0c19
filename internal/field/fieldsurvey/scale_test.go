package fieldsurvey

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/terrafwi/terrafwi/internal/format/seismic"
)

// The headers and the tables put the source at −4 and the last receiver at 22, in whatever unit.
func TestLoad_scalesOnlyLengthsWithoutAUnit(t *testing.T) {
	const foot = MetresPerFoot
	var inFeet bytes.Buffer
	if err := seismic.WriteSEGY(&inFeet, plainBlow(-4)); err != nil {
		t.Fatal(err)
	}
	binary.BigEndian.PutUint16(inFeet.Bytes()[3254:], 2) // the measurement system
	even := Records{Spacing: 2, Offsets: []float64{4}}
	for name, c := range map[string]struct {
		records      Records
		geometry     Geometry
		titles       string
		headerInFeet bool
		source, last float64
		depth        float64
		warning      string
	}{
		"feet":                     {geometry: Geometry{Feet: true}, source: -4 * foot, last: 22 * foot},
		"feet, said twice":         {geometry: Geometry{Feet: true}, headerInFeet: true, source: -4 * foot, last: 22 * foot, warning: "--feet) is not"},
		"feet and a spacing":       {records: even, geometry: Geometry{Feet: true}, source: -4, last: 22, warning: "--feet) is not"},
		"a scale and a spacing":    {records: even, geometry: Geometry{Scale: 0.1}, source: -4, last: 22, warning: "--scale) is not"},
		"feet and an offset":       {records: Records{Offsets: []float64{4}}, geometry: Geometry{Feet: true}, source: -4, last: 22 * foot},
		"feet and a bare table":    {geometry: Geometry{Feet: true}, titles: "x,depth", source: -4 * foot, last: 22 * foot, depth: foot},
		"feet and a table in m":    {geometry: Geometry{Feet: true}, titles: "x (m),depth (m)", source: -4 * foot, last: 22, depth: 1.0, warning: "is not"},
		"feet and a table in feet": {geometry: Geometry{Feet: true}, titles: "x (ft),depth", source: -4 * foot, last: 22 * foot, depth: foot, warning: "is not"},
		"one column in feet":       {titles: "x (ft),depth", source: -4, last: 22 * foot, depth: 1.0, warning: "depth names no unit"},
	} {
		t.Run(name, func(t *testing.T) {
			given := files{"1.sgy": plainBlow(-4)}
			if c.headerInFeet {
				given["1.sgy"] = inFeet.String()
			}
			if c.titles != "" {
				c.geometry.Receivers, given["r.csv"] = "r.csv", c.titles+"\n"+evenRows("%d,1\n")
			}
			survey := given.mustLoad(t, Options{Records: []Records{c.records}, Geometry: c.geometry})
			source, last := survey.Shots[0].Source[0], survey.Shots[0].Traces[11]
			if !(math.Abs(source-c.source)+math.Abs(last.At[0]-c.last)+math.Abs(last.Depth-c.depth) < 1e-5) {
				t.Errorf("got a source at %g, and a receiver at %g and %g deep", source, last.At[0], last.Depth)
			}
			if got := strings.Join(survey.Warnings, "\n"); !strings.Contains(got, c.warning) || c.warning == "" && got != "" {
				t.Errorf("got %q, want %q", got, c.warning)
			}
		})
	}
}

// evenRows formats 0, 2, … 22.
func evenRows(format string) string {
	var rows strings.Builder
	for k := range 12 {
		fmt.Fprintf(&rows, format, 2*k)
	}
	return rows.String()
}

func TestReadGeometry_givesYTheUnitOfX(t *testing.T) {
	g, err := ReadGeometry("r.csv", []byte("x (ft),y\n0,10\n5,10\n"))
	if err != nil || !(math.Abs(g.Rows[0].Numbers["y"]-3.048) < 1e-9) {
		t.Errorf("got %v, %v", g, err)
	}
}

// The receivers reach to 22 ft, which is 6.7 m. The ground rises by 1 in 10 from 100.
func TestLoad_elevationsBesideFeet(t *testing.T) {
	for text, want := range map[string]float64{
		"0 100\n30 103\n": 100*MetresPerFoot + 0.5,
		"0 100\n10 101\n": 100.5,
		"distance (m),elevation (m)\n0,100\n30,103\n": 100.5,
	} {
		options := Options{Geometry: Geometry{Feet: true}, Topography: &Topography{File: "z.txt"}}
		survey := files{"1.sgy": plainBlow(-4), "z.txt": text}.mustLoad(t, options)
		if got := survey.Elevation(5, 0); !(math.Abs(got-want) < 1e-9) {
			t.Errorf("%q: got %g m, want %g m", text, got, want)
		}
	}
}
