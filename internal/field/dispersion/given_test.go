package dispersion

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"
	"unicode/utf16"
)

// curveRows has speeds of 2000/√f m/s.
func curveRows(format string, of func(f, v float64) []any) (text string) {
	for _, f := range []float64{40, 20, 10, 5} {
		text += fmt.Sprintf(format, of(f, 2000/math.Sqrt(f))...)
	}
	return text
}

func target(t testing.TB, kind, point, mode string, spread func(v float64) float64) []byte {
	points := curveRows("<"+point+"><x>%g</x><mean>%g</mean><stddev>%g</stddev><valid>true</valid></"+point+">", func(f, v float64) []any { return []any{f, 1 / v, spread(v)} })
	text := `<?xml version="1.0" encoding="UTF-16"?><Dinver><TargetList><` + kind + ` type="dispersion"><ModalCurve><Mode><slowness>Phase</slowness>` + mode + `</Mode>` + points +
		"<" + point + "><x>1</x><mean>0</mean><valid>false</valid></" + point + "></ModalCurve></" + kind + "></TargetList></Dinver>"
	var contents []byte
	for _, unit := range utf16.Encode([]rune("\ufeff" + text)) {
		contents = append(contents, byte(unit), byte(unit>>8))
	}
	var file bytes.Buffer
	zipped := gzip.NewWriter(&file)
	files := tar.NewWriter(zipped)
	err := files.WriteHeader(&tar.Header{Name: "contents.xml", Size: int64(len(contents))})
	if _, written := files.Write(contents); errors.Join(err, written, files.Close(), zipped.Close()) != nil {
		t.Fatal("the target cannot be packed")
	}
	return file.Bytes()
}

func TestReadGiven(t *testing.T) {
	const spread = 0.04
	for name, text := range map[string]string{
		"titled":      "Frequency (Hz),Phase velocity (m/s),Std (m/s)\n" + curveRows("%g,%g,%g\n", func(f, v float64) []any { return []any{f, v, spread * v} }),
		"in per cent": "period_s\tvelocity_km_s\terror %\r\n" + curveRows("%g\t%g\t4\r\n", func(f, v float64) []any { return []any{1 / f, v / 1e3} }),
		"with bounds": "wavelength [m];c_mean [m/s];c_low [m/s];c_up [m/s]\n" +
			strings.ReplaceAll(curveRows("%f;%f;%f;%f\n", func(f, v float64) []any { return []any{v / f, v, v * math.Exp(-spread), v * math.Exp(spread)} }), ".", ","),
		"untitled":          curveRows("%g %g %g\n", func(f, v float64) []any { return []any{f, v, spread * v} }),
		"Dinver 3's text":   curveRows("%g\t%g\t%g\n", func(f, v float64) []any { return []any{f, 1 / v, math.Exp(spread)} }),
		"Dinver 2's text":   "# picked by hand\n" + curveRows("%g %g %g 1\n", func(f, v float64) []any { return []any{f, 1 / v, spread / v} }),
		"Dinver 3's target": string(target(t, "DispersionTarget", "RealStatisticalPoint", "<polarization>Rayleigh</polarization>", func(float64) float64 { return math.Exp(spread) })),
		"Love's first":      string(target(t, "ModalCurveTarget", "StatPoint", "<polarisation>Love</polarisation><index>1</index>", func(v float64) float64 { return spread / v })),
	} {
		curves, err := ReadGiven("f", []byte(text))
		if err != nil || len(curves) != 1 || len(curves[0].Points) != 4 || (curves[0].String() == "Love mode 1") != (name == "Love's first") {
			t.Fatalf("%s: got %v, %v", name, curves, err)
		}
		for k, p := range curves[0].Points {
			if f := 5 * math.Exp2(float64(k)); math.Abs(p.Frequency/f-1)+math.Abs(p.Velocity*math.Sqrt(f)/2000-1)+math.Abs(p.Error-spread) > 1e-5 {
				t.Errorf("%s: point %d is %+v", name, k, p)
			}
		}
	}
}

func TestReadGiven_namesTheCause(t *testing.T) {
	rows := curveRows("%g,%g\n", func(f, v float64) []any { return []any{f, v} })
	for want, text := range map[string]string{
		"needs a column called frequency": "depth,vs\n" + rows, `is in "km/h"`: "f,v (km/h)\n" + rows, "line 2: the frequency must be": "f,v (km/s)\n" + rows,
		"has 1 points": "f,v\n5,200\n", "not a target of Dinver's": "\x1f\x8bother",
	} {
		if _, err := ReadGiven("f", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzReadGiven(f *testing.F) {
	f.Add([]byte("f,v,std,mode\n" + curveRows("%g,%g,3,0\n", func(f, v float64) []any { return []any{f, v} })))
	f.Add(target(f, "DispersionTarget", "RealStatisticalPoint", "", func(float64) float64 { return 1.05 }))
	f.Fuzz(func(t *testing.T, data []byte) {
		curves, _ := ReadGiven("f", data)
		for _, c := range curves {
			for _, p := range c.Points {
				if p.check() != nil || p.Error == 0 {
					t.Errorf("got %+v", p)
				}
			}
		}
	})
}
