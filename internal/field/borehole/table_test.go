package borehole

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func TestParseLog_followsTheHeader(t *testing.T) {
	readings := []Point{{Depth: 1, Vs: 150}, {Depth: 3, Vs: 300}}
	layers := []Point{{Depth: 0, Vs: 150}, {Depth: 2, Vs: 150}, {Depth: 2, Vs: 300}, {Depth: 5, Vs: 300}}
	inFeet := []Point{{Depth: 3.048, Vs: 152.4}, {Depth: 6.096, Vs: 304.8}}
	for text, want := range map[string][]Point{
		"Depth (cm),Vs (km/s)\n100,0.15\n300,0.3\n":                                     readings,
		"depth_mm,vs_m_s\n1000,150\n3000,300\n":                                         readings,
		"Depth,Vs\ncm,cm/s\n100,15000\n300,30000\n":                                     readings,
		"Depth [m bgl],Shear-wave velocity [m s-1]\n1,150\n3,300\n":                     readings,
		"Elevation,SPT N,Vp,Vs/Vp,Vs,Depth\n99,12,400,0.4,150,1\n97,30,800,0.4,300,3\n": readings,
		"Depth,Shear strength (kPa),Vs,Vs30\n1,40,150,250\n3,90,300,250\n":              readings,
		"# north pit\n1 150\n3 300\n":                                                   readings,
		"Tiefe,Velocity\n1,150\n3,300\n":                                                readings,
		"Depth/ft,Vs feet per second\n10,500\n20,1000\n":                                inFeet,
		"Depth in ft,Vs fps\n10,500\n20,1000\n":                                         inFeet,
		"Thickness (m),Vs (m/s)\n2,150\n3,300\n":                                        layers,
		"Bottom,Vs\n2,150\n5,300\n":                                                     layers,
		"Depth from,Depth to,Vs\n0,2,150\n2,5,300\n":                                    layers,
		"Depth,Thickness,Vs\n0,2,150\n2,3,300\n":                                        layers,
		"Depth,Thickness,Vs\n2,2,150\n5,3,300\n":                                        layers,
		"Vs,Thickness\n150,2\n300,inf\n":                                                layers[:3],
	} {
		got, err := parseLog("f", []byte(text), "bh1")
		if !slices.EqualFunc(got, want, func(a, b Point) bool { return math.Hypot(a.Depth-b.Depth, a.Vs-b.Vs) < 1e-9 }) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}

func TestParseLog_refusesOtherQuantities(t *testing.T) {
	for header, want := range map[string]string{
		"Depth,Vp":                    `["depth" "vp"] is Vs`,
		"Depth (m),SPT N":             `"spt n"] is Vs`,
		"Depth,P-wave velocity (m/s)": "is Vs",
		"Depth,Shear strength (kPa)":  "is Vs",
		"# depth,vp":                  "is Vs",
		"Elevation,Vs":                `["elevation" "vs"] is a depth`,
		"Top elevation,Vs":            "is a depth",
		"Z (m asl),Vs":                `is in "m asl"`,
		"Depth,Vs (us/ft)":            `is in "us/ft"`,
		"Depth,Vs (km/h)":             `is in "km/h"`,
	} {
		log, err := parseLog("f", []byte(header+"\n10,150\n30,300\n"), "bh1")
		if err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), "f, line 1") {
			t.Errorf("%s: got %v, %v", header, log, err)
		}
	}
}

func TestParseLog(t *testing.T) {
	want := []Point{{Depth: 0, Vs: 152.4}, {Depth: 3.048, Vs: 152.4}, {Depth: 3.048, Vs: 304.8}, {Depth: 6.096, Vs: 304.8}}
	for _, text := range []string{
		"0 152.4\n3.048 152.4\n3.048 304.8\n6.096 304.8\n",
		"BH1\nVs (m/s);Soil;Depth (m)\n304,8;gravel;6,096\n304,8;gravel;3,048\n152,4;silt;3,048\n152,4;silt;0\n",
		"top (ft),bottom (ft),Vp (ft/s),Vs (ft/s)\n0,10,1000,500\n10,20,2000,1000\n",
	} {
		if got, err := parseLog("f", []byte(text), "bh1"); !slices.EqualFunc(got, want, func(a, b Point) bool { return math.Hypot(a.Depth-b.Depth, a.Vs-b.Vs) < 1e-9 }) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	for text, want := range map[string]string{"1 2 3\n4 5 6\n": "columns called depth and vs", "0 150\n2 0.2\n": "f, line 2", "0 150\n4 200\n2 180\n": "in order"} {
		if _, err := parseLog("f", []byte(text), "bh1"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v", text, err)
		}
	}
}

func FuzzParseLog(f *testing.F) {
	f.Add([]byte("top (ft);bottom;Vs\n0;1,5;200\n"))
	f.Fuzz(func(t *testing.T, text []byte) {
		if log, err := parseLog("f", text, "bh1"); err == nil && (len(log) < 2 || !slices.IsSortedFunc(log, byDepth)) {
			t.Errorf("got %v", log)
		}
	})
}
