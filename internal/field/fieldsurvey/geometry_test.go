package fieldsurvey

import (
	"fmt"
	"math"
	"math/rand"
	"strings"
	"testing"
	"testing/quick"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

func TestReadGeometry_columns(t *testing.T) {
	for text, want := range map[string]map[string]float64{
		"Stn No.;Northing (m);EASTING [m];Elev;Remark\n7;20,5;10;3;wet\n": {"station": 7, "x": 10, "y": 20.5, "z": 3},
		"#,x_ft,y_ft\n7,10,-100\n":                                        {"station": 7, "x": 3.048, "y": -30.48},
		"channel,x\n-,cm\n7,50\n":                                         {"channel": 7, "x": 0.5},
		"sx sy gx gy\n1 2 3 4\n":                                          {"source_x": 1, "source_y": 2, "receiver_x": 3, "receiver_y": 4},
		"# station y x\n7 1 2\n":                                          {"station": 7, "x": 2, "y": 1},
		"# surveyed by tape today\n7 1.5 2 0.\n":                          {"station": 7, "x": 1.5, "y": 2, "z": 0},
		"0,0,0\n1,0,0\n2,0,0\n":                                           {"x": 0, "y": 0, "z": 0},
		"id,distance,station,easting,height\n1,2,3,4,5\nTotal,2,,,\n":     {"station": 3, "x": 4, "z": 5},
		"x,y\n-5.01,3\n-5.02,3.01\n":                                      {"x": -5.01, "y": 3},
		"G1,5,6\nG2,7,8\n":                                                {"x": 5, "y": 6},
		"lat,lon,e,n\n-41.2,174.7,1748301,5427100":                        {"x": 1748301, "y": 5427100},
	} {
		g, err := ReadGeometry("g", []byte(text))
		if err != nil {
			t.Errorf("%q: %v", text, err)
		} else if diff := cmp.Diff(want, g.Rows[0].Numbers, cmpopts.EquateApprox(1e-15, 0)); diff != "" { // a change of unit may round
			t.Errorf("%q: %s", text, diff)
		}
	}
}

func TestReadGeometry_refusals(t *testing.T) {
	for text, want := range map[string]string{
		"1,10,5\n2,12,6\n":                          "add a header such as station,x,y or x,y,z",
		"1,2,3,4,5\n":                               "the meaning of 5 columns",
		"0.5,2,3,4\n":                               "line 1: station must be a whole number",
		"Longitude,Latitude\n-41,174":               "latitude and longitude are swapped",
		"station,lat\n1,-41":                        "needs both a latitude and a longitude",
		"X,Y\n174.7701,-41.2003\n174.7704,-41.2003": "title the columns latitude and longitude",
		"x,easting\n1,2\n":                          `columns "x" and "easting" both mean x`,
		"x (yd),y (yd)\n1,2\n":                      "use m or ft",
		"n/a,0,0\n2,0,0\n":                          `line 1: "n/a" in column 1`,
		"a,b\n1,2\n":                                "no column is called x",
		"x,y\n1,2\n1e300,2\n":                       "line 3: x is 1e+300 m",
		"x;y\n1,250;2,500\n3,750;5,000":             "decimal mark or a thousands mark",
	} {
		if _, err := ReadGeometry("g", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func FuzzReadGeometry(f *testing.F) {
	f.Add([]byte("File;Channel;SX (ft);GX\na.dat;1;2,5;3\n"))
	f.Add([]byte("1\t0.\t0\t0\n2\t1\t0\t0\n"))
	f.Add([]byte("0,0,0,1,1001,1,48\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		g, err := ReadGeometry("g", data)
		if err != nil {
			return
		}
		for _, row := range g.Rows {
			if len(row.Numbers)+len(row.Labels) != len(g.Columns) || !(math.Abs(row.position("")[0]) <= maxCoordinate) {
				t.Fatalf("columns %q, row %v", g.Columns, row)
			}
		}
	})
}

// The tables put the line on the map, heading 3 east for every 4 south. The headers are all wrong.
func TestLoad_tablesOverrideHeaders(t *testing.T) {
	onMap := func(x int) string { return fmt.Sprintf("%.1f,%.1f,12", 1748300+0.6*float64(x), 5427100-0.8*float64(x)) }
	byChannel := "channel,x,y,z\n" + perChannel(func(channel, x int) string { return fmt.Sprint(13-channel, ",", onMap(22-x)) })
	byFile := "file,x,y,z\nC:\\data\\REC_8.SGY," + onMap(30) + "\nrec_7," + onMap(-5)
	pairs := func(file string, source int) string {
		return perChannel(func(channel, x int) string { return fmt.Sprint(file, ",", channel, ",", onMap(source), ",", onMap(x)) })
	}
	for name, c := range map[string]struct {
		table, receivers, shots string
		warnings                []string
	}{
		"by channel and file": {"", byChannel, byFile, nil},
		"by station, no header": {
			"", perChannel(func(channel, x int) string { return fmt.Sprint(channel, ",", onMap(x)) }), "8," + onMap(30) + "\n7," + onMap(-5),
			[]string{"r, s: the table has no header"},
		},
		"in order": {
			"", "station,x,y,z\n" + perChannel(func(channel, x int) string { return fmt.Sprint(100+channel, ",", onMap(x)) }),
			"x,y,z\n" + onMap(-5) + "\n" + onMap(30), []string{"channels in order", "records in order"},
		},
		"a row per trace": {"file,channel,sx,sy,sz,gx,gy,gz\n" + pairs("rec_8.sgy", 30) + pairs("rec_7.sgy", -5), "", "", nil},
		"formikoj": {
			onMap(-9) + ",1,-1,-1,-1\n" + onMap(-5) + ",0,7,2,12\n" +
				perChannel(func(_, x int) string { return onMap(x) + ",1,-1,-1,-1" }) + onMap(30) + ",0,8,2,12\n",
			"", "", []string{"no header"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			west, east := plainBlow(-5), plainBlow(30)
			for i := range west {
				west[i].Source, west[i].Receiver, east[i].Source, east[i].Receiver = nil, nil, nil, nil
			}
			geometry := Geometry{Receivers: "r", Shots: "s"}
			if c.table != "" {
				geometry = Geometry{Table: "t"}
			}
			survey := files{"rec_7.sgy": west, "rec_8.sgy": east, "t": c.table, "r": c.receivers, "s": c.shots}.mustLoad(t, Options{Geometry: geometry})
			checkWarnings(t, survey, c.warnings...)
			checkWave(t, survey, 1)
			want := []any{Frame{[2]float64{1748300, 5427100}, 180 - math.Atan(0.75)*180/math.Pi}, Point{-5, 0}, Point{30, 0}, Point{22, 0}}
			got := []any{survey.Frame, survey.Shots[0].Source, survey.Shots[1].Source, survey.Shots[1].Traces[11].At}
			if diff := cmp.Diff(want, got, cmpopts.EquateApprox(0, 1e-3)); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestLoad_givenFrame(t *testing.T) {
	survey := files{"a.sgy": plainBlow(-5)}.mustLoad(t, Options{Geometry: Geometry{Frame: &Frame{Origin: [2]float64{1, -2}, Azimuth: 0}}})
	// With x to the north, y points west.
	if got := survey.Shots[0].Source; got != (Point{2, 6}) {
		t.Errorf("got %v", got)
	}
}

func TestLoad_warnsOfRelief(t *testing.T) {
	traces := plainBlow(-5)
	traces[3].Receiver = []float64{6, 0, 0.2}
	checkWarnings(t, files{"a.sgy": traces}.mustLoad(t, Options{}))
	traces[4].Receiver = []float64{8, 0, -1}
	checkWarnings(t, files{"a.sgy": traces}.mustLoad(t, Options{}), "elevations run from -1.00 to 0.20 m, but the ground is taken as flat")
}

func TestFitFrame_undoesAnyTurnAndShift(t *testing.T) {
	property := func(turn uint16, east, north int16, rowCount uint8) bool {
		rows := 1 + int(rowCount)%6 // from a line to a square
		sin, cos := math.Sincos(float64(turn))
		var points []Point
		for i := range 6 * rows {
			x, y := float64(3*(i%6)), float64(3*(i/6))
			points = append(points, Point{5e5 + float64(east) + cos*x - sin*y, 5e6 + float64(north) + sin*x + cos*y})
		}
		frame := fitFrame(points)
		length, width := frame.extent(points)
		xs, _ := frame.coordinates(points)
		x, y := frame.Map(frame.Local(points[5][0], points[5][1]))
		const rounding = 2e-3 // m
		return math.Abs(length-15) < rounding && math.Abs(width-float64(3*(rows-1))) < rounding &&
			math.Abs(xs[0]) < rounding && xs[len(xs)-1] > 0 && points[5].Distance(Point{x, y}) < 1e-8 // a northing's last bit is 1e-9 m
	}
	if err := quick.Check(property, &quick.Config{Rand: rand.New(rand.NewSource(1))}); err != nil {
		t.Error(err)
	}
}

func TestFitFrame_keepsLocalCoordinates(t *testing.T) {
	for name, points := range map[string][]Point{
		"a line, counted backwards": {{46, 3}, {20, 3.05}, {0, 3}},
		"a grid, longer in y":       {{0, 0}, {10, 0}, {0, 30}, {10, 30}},
		"one point":                 {{5, 5}, {5, 5}},
	} {
		if got := fitFrame(points); got != (Frame{Azimuth: 90}) {
			t.Errorf("%s: got %v", name, got)
		}
	}
}
