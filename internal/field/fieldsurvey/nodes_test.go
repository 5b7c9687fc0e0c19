package fieldsurvey

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/terrafwi/terrafwi/internal/format/seismic"
	"github.com/terrafwi/terrafwi/internal/testkit/nodefiles"
)

func checkRefused(t *testing.T, all files, options Options, want string) {
	t.Helper()
	if _, err := all.load(t, options); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

func TestLoad_stationsNumberedAnewOnEachLine(t *testing.T) {
	all := files{"shots": "x\n-5", "times": "time,x\n2024-04-09 10:00:00.000,-5\n", "short": "station,x\n1,0\n2,2\n3,4\n4,6\n5,8\n6,10\n"}
	tables := map[string]string{"network": "network,station,x\n", "joined": "station,x\n", "numbers": "line,point,x\n"}
	for k, trace := range plainBlow(-5) {
		line, station := 1+k/6, 1+k%6
		all[fmt.Sprint("nodes/", k)] = string(nodefiles.MiniSEED(fmt.Sprintf("L%d.%d", line, station), morning, 1000, trace.Samples))
		for name, format := range map[string]string{"network": "L%d,%d,%d\n", "joined": "L%d_%d,%d\n", "numbers": "%d,%d,%d\n"} {
			tables[name] += fmt.Sprintf(format, line, station, 2*k)
		}
	}
	for _, times := range []string{"", "times"} {
		options := Options{Records: []Records{{Files: []string{"nodes"}, ShotTimes: times}}, Geometry: Geometry{Receivers: "table", Shots: "shots"}}
		for _, all["table"] = range tables {
			checkShots(t, all.mustLoad(t, options), 1)
		}
		options.Geometry.Receivers = "short"
		checkRefused(t, all, options, "station 1 is on both L1 and L2")
	}
	all["nodes/12"] = string(nodefiles.MiniSEED("L1.1", morning, 1000, plainBlow(-9)[0].Samples))
	survey := all.mustLoad(t, with(Records{Files: []string{"nodes"}, ShotTimes: "times", Spacing: 2}))
	checkWarnings(t, survey, "has other samples at the same time")
}

func TestLoad_leavesOutOtherSensors(t *testing.T) {
	all := files{}
	for k, trace := range plainBlow(-5) {
		for _, code := range []string{"DDH", "DPZ", "EKO"} {
			all[fmt.Sprint("nodes/", k, code)] = string(nodefiles.Channel(fmt.Sprint("N", k), code, morning, 1000, trace.Samples))
		}
	}
	given := Records{Files: []string{"nodes"}, Spacing: 2, Offsets: []float64{5}}
	survey := all.mustLoad(t, with(given))
	checkShots(t, survey, 1)
	checkWarnings(t, survey, "measure pressure are left out", "measure temperature are left out")
	given.Files = []string{"nodes/*DDH"}
	checkRefused(t, all, with(given), "its sensors measure pressure")
	given.Component = seismic.Z
	checkShots(t, all.mustLoad(t, with(given)), 1)
}

func TestLoad_oneStationNameForAllChannels(t *testing.T) {
	for _, pattern := range []string{"sac/shot%d/t%02d.sac", "sac/2024_s%d_%d_Z.sac", "sac/%[2]d.%[1]d.sac"} {
		all := files{}
		for shot, x := range []float64{-5, -9} {
			for _, trace := range plainBlow(x) {
				all[fmt.Sprintf(pattern, shot+1, trace.Channel)] = string(nodefiles.SAC("GEO", morning, trace.Interval, trace.Receiver[0]-x, trace.Samples))
			}
		}
		checkShots(t, all.mustLoad(t, with(Records{Files: []string{"sac"}})), 2)
		checkShots(t, all.mustLoad(t, with(Records{Files: []string{"sac"}, Spacing: 2, Offsets: []float64{5, 9}})), 2)
	}
	walked := files{}
	for k, trace := range plainBlow(-5) {
		walked[fmt.Sprint("sac/", k)] = string(nodefiles.SAC("GEO", morning.Add(time.Duration(k)*time.Minute), trace.Interval, trace.Receiver[0]+5, trace.Samples))
	}
	if survey := walked.mustLoad(t, with(Records{Files: []string{"sac"}})); len(survey.Shots) != 12 {
		t.Errorf("one geophone at twelve times gives %d shots", len(survey.Shots))
	}
}

func asSEGY(t *testing.T, traces []seismic.Trace) []byte {
	t.Helper()
	var data bytes.Buffer
	if err := seismic.WriteSEGY(&data, traces); err != nil {
		t.Fatal(err)
	}
	return data.Bytes()
}

const polarityByte = 3256

func TestLoad_turnsSEGsAxesToOurs(t *testing.T) {
	for code, c := range map[uint16]struct {
		y, z     float64 // the signs in the file
		warnings []string
	}{1: {-1, -1, nil}, 2: {1, 1, nil}, 0: {1, 1, []string{"gives no polarity"}}} {
		var traces []seismic.Trace
		for k, sign := range []float64{1, c.y, c.z} {
			for _, trace := range edit(plainBlow(-5), times(sign)) {
				trace.Channel, trace.Component = trace.Channel+12*k, []seismic.Component{seismic.X, seismic.Y, seismic.Z}[k]
				traces = append(traces, trace)
			}
		}
		data := asSEGY(t, traces)
		binary.BigEndian.PutUint16(data[polarityByte:], code)
		survey := files{"a.sgy": string(data)}.mustLoad(t, Options{AllOnSurface: true})
		checkWave(t, survey, 1)
		if checkWarnings(t, survey, c.warnings...); len(survey.Shots[0].Traces) != 36 {
			t.Errorf("got %d traces", len(survey.Shots[0].Traces))
		}
	}
}

// A station whose x points east has SEG's y to the south. A channel that a table calls north has no such turn.
func TestLoad_aimsSEGsY(t *testing.T) {
	for table, sign := range map[string]float64{"azimuth\n1,0,0,90\n2,0,0,90\n": -1, "component\n1,0,0,east\n2,0,0,north\n": 1} {
		traces := []seismic.Trace{plainBlow(-5)[0], edit(plainBlow(-5), times(sign))[0]}
		traces[0].Component, traces[1].Component, traces[1].Channel = seismic.X, seismic.Y, 2
		data := asSEGY(t, traces)
		binary.BigEndian.PutUint16(data[polarityByte:], 1)
		all := files{"a.sgy": string(data), "at": "channel,x,y," + table, "from": "x,y\n-3,-4"}
		survey := all.mustLoad(t, Options{Geometry: Geometry{Receivers: "at", Shots: "from", Frame: &Frame{Azimuth: keepAxes}}})
		if checkWave(t, survey, 1); len(survey.Shots[0].Traces) != 2 {
			t.Errorf("got %d traces", len(survey.Shots[0].Traces))
		}
	}
}

func TestLoad_nodesByAnyTitle(t *testing.T) {
	all := files{"table": "Code,Node ID,x\n"}
	for k, trace := range plainBlow(-5) {
		all[fmt.Sprint("nodes/", k)] = string(nodefiles.MiniSEED(fmt.Sprint(k, "A"), morning, 1000, trace.Samples))
		all["table"] = fmt.Sprintf("%sGEO,%dA,%d\n", all["table"], 11-k, 22-2*k)
	}
	checkShots(t, all.mustLoad(t, Options{Records: []Records{{Files: []string{"nodes"}, Offsets: []float64{5}}}, Geometry: Geometry{Receivers: "table"}}), 1)
}

func TestLoad_offsetsAlone(t *testing.T) {
	const offset, source, receiver = 36, 72, 80 // bytes in a trace's header
	withOffsets := func(x float64, written func(float64) float64) files {
		traces := plainBlow(x)
		data := asSEGY(t, traces)
		for k, trace := range traces {
			header := data[3600+k*(240+4*len(trace.Samples)):]
			binary.BigEndian.PutUint32(header[offset:], uint32(int32(written(trace.Receiver[0]-x))))
			clear(header[source : receiver+8])
		}
		return files{"a.sgy": string(data)}
	}
	for _, x := range []float64{-5, 9, 27} {
		for _, written := range []func(float64) float64{times(1), math.Abs} {
			survey := withOffsets(x, written).mustLoad(t, Options{})
			if checkShots(t, survey, 1); survey.Spacing() != 2 {
				t.Errorf("from %g m, the spacing is %g", x, survey.Spacing())
			}
		}
	}
	checkRefused(t, withOffsets(-5, times(0)), Options{}, "(--spacing) and offset (--offset)")
}

func TestLoad_tablesAmongTheRecords(t *testing.T) {
	table := "channel,x,a,b,c\n"
	for k := range 48 { // its columns swing as traces do
		table += fmt.Sprintf("%d,%d,%d,%d,%d\n", k+1, 2*k, k%2, k%3, k%5)
	}
	all := files{"line/a.sgy": plainBlow(-5), "line/table.csv": table}
	for _, name := range []string{"line", "line/*"} {
		for _, receivers := range []string{"./line/table.csv", ""} {
			checkShots(t, all.mustLoad(t, Options{Records: []Records{{Files: []string{name}}}, Geometry: Geometry{Receivers: receivers}}), 1)
		}
	}
}

func TestLoad_zipsFromWindows(t *testing.T) {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for name, data := range map[string][]byte{`line\`: nil, "line\\S\x81d.sgy": asSEGY(t, plainBlow(-5)), "line\\Not\xa1z.docx": nil, `line\shots.csv`: []byte("x\n-5")} {
		entry, err := archive.CreateHeader(&zip.FileHeader{Name: name, NonUTF8: true})
		if err == nil {
			_, err = entry.Write(data)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	survey := files{"a.zip": packed.String()}.mustLoad(t, Options{Records: []Records{{Files: []string{"a.zip"}}}, Geometry: Geometry{Shots: "a.zip/line/shots.csv"}})
	if checkShots(t, survey, 1); !slices.Equal(survey.Shots[0].Files, []string{"a.zip/line/Süd.sgy"}) {
		t.Errorf("got %q", survey.Shots[0].Files)
	}
}
