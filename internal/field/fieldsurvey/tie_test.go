package fieldsurvey

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// levelling has a row every 5 m along a line that runs 3 east for every 4 north. The format takes distance, x, y and elevation.
func levelling(header, format string, start Point) string {
	var text strings.Builder
	text.WriteString(header)
	for distance := -10.0; distance <= 40; distance += 5 {
		fmt.Fprintf(&text, format, distance, start[0]+0.6*distance, start[1]+0.8*distance, 100+math.Sin(distance/9))
	}
	return text.String()
}

func TestLoad_tiesALineToTheMap(t *testing.T) {
	load := func(text string, frame *Frame) *Survey {
		options := Options{Topography: &Topography{File: "z.txt"}, Geometry: Geometry{Frame: frame}}
		return files{"1.sgy": plainBlow(-4), "z.txt": text}.mustLoad(t, options)
	}
	plain := load(levelling("", "%[1]g %.3[4]f\n", Point{}), nil)
	for _, start := range []Point{{566245.5, 7632624.25}, {8, -3}} {
		for header, format := range map[string]string{
			"":                                      "%g %.3f %.3f %.3f\n",
			"Distance,Easting,Northing,Elevation\n": "%g,%.3f,%.3f,%.3f\n",
			"N;E;Z;Chainage (m)\n":                  "%.3[3]f;%.3[2]f;%.3[4]f;%[1]g\n",
		} {
			text := levelling(header, format, start)
			tied := load(text, nil)
			// A frame may be given back as it was written down, or along the line.
			for _, survey := range []*Survey{tied, load(text, &tied.Frame), load(text, &plain.Frame)} {
				checkWarnings(t, survey)
				if diff := cmp.Diff(plain.Shots, survey.Shots); diff != "" {
					t.Fatalf("%q: the shots differ from those with a plain profile: %s", header, diff)
				}
				for _, trace := range survey.Shots[0].Traces {
					x := trace.At[0]
					got, want := survey.Frame.OnMap(trace.At), Point{start[0] + 0.6*x, start[1] + 0.8*x}
					if !(want.Distance(got) < 2e-3) || survey.Elevation(x, 0) != plain.Elevation(x, 0) {
						t.Fatalf("%q: x = %g lies at %.3f and %g m, want %.3f and %g m", header, x, got, survey.Elevation(x, 0), want, plain.Elevation(x, 0))
					}
				}
			}
		}
	}
}

func TestTie_takesPlacesInEitherCoordinates(t *testing.T) {
	tie, want := &Tie{Origin: [2]float64{5e5, 7e6}, Azimuth: 0}, Point{5e5 - 2, 7e6 + 10}
	for _, at := range [][2]float64{{10, 2}, want} {
		if got := tie.OnMap(at); !(want.Distance(got) < 1e-6) {
			t.Errorf("%v lies at %v, want %v", at, got, want)
		}
	}
}

func TestLoad_warnsOfABentLine(t *testing.T) {
	bent := files{"1.sgy": plainBlow(-4), "z.txt": "-10 5000 7000 1\n10 5020 7000 2\n30 5032 7016 3\n"}
	checkWarnings(t, bent.mustLoad(t, Options{Topography: &Topography{File: "z.txt"}}), "z.txt: the line is taken as straight")
}

func TestLoad_takesNoNumbersForDistances(t *testing.T) {
	numbered := files{"1.sgy": plainBlow(-4), "z.txt": "1 5000 7000 1\n2 5010 7000 2\n3 5020 7000 3\n20 5190 7000 4\n"}
	if _, err := numbered.load(t, Options{Topography: &Topography{File: "z.txt"}}); err == nil || !strings.Contains(err.Error(), "do not cover") {
		t.Errorf("got %v", err)
	}
}
