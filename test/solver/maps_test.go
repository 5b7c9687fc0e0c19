//go:build !mpi

package solver_test

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/terrafwi/terrafwi/internal/image"
	"github.com/terrafwi/terrafwi/internal/run/exitcode"
	"github.com/terrafwi/terrafwi/internal/stats"
	"github.com/terrafwi/terrafwi/internal/testkit/fielddata"
)

// gdal fails on any complaint.
func gdal(t *testing.T, program string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), program, args...)
	var complaints strings.Builder
	cmd.Stderr = &complaints
	output, err := cmd.Output()
	if err != nil || complaints.Len() > 0 {
		t.Fatalf("%v, from Debian's gdal-bin: %v\n%s", cmd.Args, err, &complaints)
	}
	return string(output)
}

type feature struct {
	Properties map[string]any
	Geometry   struct{ Coordinates json.RawMessage }
}

// features are those of a file as GDAL reads them.
func features(t *testing.T, file string, options ...string) []feature {
	t.Helper()
	var collection struct{ Features []feature }
	must(t, json.Unmarshal([]byte(gdal(t, "ogr2ogr", append(options, "-f", "GeoJSON", "/vsistdout/", file)...)), &collection))
	return collection.Features
}

func numbersIn(t *testing.T, text string) (numbers []float64) {
	t.Helper()
	for _, word := range regexp.MustCompile(`-?[\d.]+(e[-+]?\d+)?`).FindAllString(text, -1) {
		number, err := strconv.ParseFloat(word, 64)
		must(t, err)
		numbers = append(numbers, number)
	}
	return numbers
}

// valueAt is Vs in the slice at a depth.
func valueAt(t *testing.T, run string, depth, easting, northing float64) float64 {
	t.Helper()
	slice := filepath.Join(run, "maps", fmt.Sprintf("vs-%gm.tif", math.Round(10*depth)/10))
	return numbersIn(t, gdal(t, "gdallocationinfo", "-valonly", "-geoloc", slice, fmt.Sprint(easting), fmt.Sprint(northing)))[0]
}

// checkMaps has GDAL open each map file. It must lie between two corners, and name its system if its format can.
func checkMaps(t *testing.T, run, system string, corners [2][2]float64) {
	t.Helper()
	files, _ := filepath.Glob(filepath.Join(run, "maps", "*"))
	if len(files) < 5 {
		t.Errorf("there are only %v", files)
	}
	for _, file := range files {
		program, extent := []string{"ogrinfo", "-al", "-so"}, regexp.MustCompile(`Extent: (\(.*\)) - (\(.*\))`)
		if filepath.Ext(file) == ".tif" {
			program, extent = []string{"gdalinfo"}, regexp.MustCompile(`Lower Left +(\([^)]*\)).*\nUpper Right (\([^)]*\))`)
		}
		info := gdal(t, program[0], append(program[1:], file)...)
		if named := filepath.Ext(file) == ".geojson" || filepath.Ext(file) == ".tif" && system != "Survey grid"; named && !strings.Contains(info, system) {
			t.Errorf("%s is not in %s:\n%s", file, system, info)
		}
		found := extent.FindStringSubmatch(info)
		if found == nil {
			t.Fatalf("%s has no extent:\n%s", file, info)
		}
		for k, value := range numbersIn(t, found[1]+found[2]) {
			if !(corners[0][k%2] <= value && value <= corners[1][k%2]) {
				t.Errorf("%s covers %s to %s, which is not within %v", file, found[1], found[2], corners)
			}
		}
	}
}

// vs30Of takes rows of numbers, and the columns of the thickness and of Vs. A thickness of 0 is the half-space's.
func vs30Of(layers [][]float64, thickness, vs int) float64 {
	left, time := 30.0, 0.0
	for _, l := range layers {
		crossed := min(l[thickness], left)
		if l[thickness] == 0 {
			crossed = left
		}
		left, time = left-crossed, time+crossed/l[vs]
	}
	return 30 / time
}

// geopsyVs30 reads a count, and then so many rows of thickness, Vp, Vs and density, for each model.
func geopsyVs30(t *testing.T, text string) (all []float64) {
	t.Helper()
	numbers := numbersIn(t, regexp.MustCompile(`(?m)^#.*$`).ReplaceAllString(text, ""))
	for len(numbers) > 0 {
		end := 1 + 4*int(numbers[0])
		all, numbers = append(all, vs30Of(slices.Collect(slices.Chunk(numbers[1:end], 4)), 0, 2)), numbers[end:]
	}
	return all
}

func answerOf(t *testing.T, run string) (a image.Answer) {
	t.Helper()
	must(t, json.Unmarshal([]byte(read(t, run, "answer.json")), &a))
	return a
}

// checkLayeredFiles wants the page's Vs30 to its last digit. Fifty grounds must give its limits, within a fifth of the span between them.
// A long line's interval holds those of all its parts, so there each part's files are checked in that way.
func checkLayeredFiles(t *testing.T, run string) {
	t.Helper()
	a := answerOf(t, run)
	for _, part := range a.Parts {
		checkLayers(t, run, fmt.Sprintf("-%.0f-%.0f", part.X[0], part.X[1]), part)
	}
	checkLayers(t, run, "", a)
}

func checkLayers(t *testing.T, run, suffix string, a image.Answer) {
	t.Helper()
	want := *a.Vs30
	rows, err := csv.NewReader(strings.NewReader(read(t, run, "profiles", "layers"+suffix+".csv"))).ReadAll()
	must(t, err)
	var layers [][]float64
	for _, row := range rows[1:] {
		layers = append(layers, numbersIn(t, strings.Join(row[:7], " ")))
	}
	table := vs30Of(layers, slices.Index(rows[0], "thickness"), slices.Index(rows[0], "vs"))
	best, sample := geopsyVs30(t, read(t, run, "profiles", "geopsy-best"+suffix+".txt")), geopsyVs30(t, read(t, run, "profiles", "geopsy-ensemble"+suffix+".txt"))
	if !(math.Abs(table-want.Value) <= 0.5) || len(best) != 1 || !(math.Abs(best[0]-table) <= 1e-3) {
		t.Errorf("Vs30 is %g, but %g in layers.csv and %v for Geopsy", want.Value, table, best)
	}
	got, slack := stats.IntervalOf(sample), want.Range().Span()/5
	if len(sample) != 50 || a.Parts == nil && !(max(math.Abs(got.Value-want.Value), math.Abs(got.Low-want.Low), math.Abs(got.High-want.High)) <= slack) {
		t.Errorf("Vs30 is %+v, but %+v in the %d grounds of the sample", want, got, len(sample))
	}
}

// The files have only distances along the line, so tables put it on a bearing of 36.87° in UTM zone 12.
func TestMaps_putWGHSWhereItsTablesSay(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	place := func(distance float64) string {
		return fmt.Sprintf("%.1f,%.1f", 500000+0.6*distance, 4500000+0.8*distance)
	}
	receivers, shots := "channel,easting,northing\n", "file,easting,northing\n"
	for k := range 24 {
		receivers += fmt.Sprintf("%d,%s\n", k+1, place(2*float64(k)))
	}
	args := []string{"run", "--geophone", "4.5", "--epsg", "32612", "--out", filepath.Join(dir, "wghs")}
	for first, distance := range map[int]float64{11: -10, 31: 56} {
		for number := first; number < first+5; number++ {
			shots += fmt.Sprintf("%d.dat,%s\n", number, place(distance))
		}
	}
	args = append(args, "--receivers", write(t, filepath.Join(dir, "receivers.csv"), receivers), "--shots", write(t, filepath.Join(dir, "shots.csv"), shots))
	files := filepath.Join(fielddata.Dir(t), "survey_wghs", "[13][1-5].dat")
	expect(t, solver(t, append(args, files)...), exitcode.OK, "Good: ", "ASCE 7-22: D (", "Eurocode 8 (2004): C (")

	run := filepath.Join(dir, "wghs")
	checkMaps(t, run, `ID["EPSG",32612]`, [2][2]float64{{499993, 4499991}, {500034, 4500045}})
	checkLayeredFiles(t, run)
	// The zone's central meridian is 111° W, and 4,500 km north on it is 40.650857° N.
	first := features(t, filepath.Join(run, "maps", "stations.geojson"), "-t_srs", "EPSG:4326", "-where", "kind = 'receiver' AND name = '1'")
	if at := numbersIn(t, string(first[0].Geometry.Coordinates)); !(math.Hypot(at[0]+111, at[1]-40.650857) <= 1e-6) {
		t.Errorf("the first geophone is at %v", at)
	}
	if on, off := valueAt(t, run, 0, 500012, 4500016), valueAt(t, run, 0, 500020, 4500010); !(120 < on && on < 200) || off != -9999 {
		t.Errorf("at the surface Vs is %g on the line, and %g beside it", on, off)
	}
	if section := read(t, run, "profiles", "section.csv"); !strings.Contains(section, ",32612\n500000,4500000,") || answerOf(t, run).EPSG != 32612 {
		t.Errorf("the section or the answer lacks the system: %.300s", section)
	}
	openReport(t, run).Expect(`/in EPSG:32612/.test(document.getElementById("method").innerText)`, "true")
}

// On Long Island's State Plane grid the two kinds of foot are 2 ft apart.
func TestMaps_giveBackPositionsInFeet(t *testing.T) {
	t.Parallel()
	records, tables := placed(t, soilOnRock(t), eastward), t.TempDir()
	for unit, foot := range map[string]float64{"": 0.3048, " (ftUS)": 1200.0 / 3937} {
		receivers, shots := "channel,easting"+unit+",northing"+unit+"\n", "file,easting"+unit+",northing"+unit+"\n"
		for k := range 16 {
			receivers += fmt.Sprintf("%d,%.3f,200000\n", k+1, 1e6+2*float64(k)/foot)
		}
		for k, distance := range []float64{-5, 15, 35} {
			shots += fmt.Sprintf("%d.sgy,%.3f,200000\n", k+1, 1e6+distance/foot)
		}
		run := t.TempDir()
		expect(t, solver(t, "run", records, "--receivers", write(t, filepath.Join(tables, "r.csv"), receivers), "--shots", write(t, filepath.Join(tables, "s.csv"), shots),
			"--epsg", "2263", "--out", run), exitcode.OK, "Good: ")
		checkMaps(t, run, `ID["EPSG",2263]`, [2][2]float64{{1e6 - 17, 199990}, {1e6 + 115, 200010}})
		first := features(t, filepath.Join(run, "maps", "stations.geojson"), "-where", "kind = 'receiver' AND name = '1'")
		if at, rock := numbersIn(t, string(first[0].Geometry.Coordinates)), answerOf(t, run).RockDepth; !(math.Hypot(at[0]-1e6, at[1]-2e5) <= 0.01) || !rock.Range().Holds(7) {
			t.Errorf("with columns in%s feet, the first geophone is at %v, and the rock at %+v m", unit, at, rock)
		}
	}
	expect(t, solver(t, "inspect", records, "--epsg", "4326"), exitcode.InvalidInput, "--epsg", "not a projected system")
	local := placed(t, soilOnRock(t), func(distance float64) []float64 { return []float64{distance} })
	expect(t, solver(t, "inspect", local, "--epsg", "32612"), exitcode.OK, "lies at the origin of EPSG:32612")
}

// Its table does not name a system. Its numbers are those of UTM zone 22 south.
func TestMaps_putSlopeWhereItsTableSays(t *testing.T) {
	t.Parallel()
	slope, run := filepath.Join(fielddata.Surveys(t), "slope"), t.TempDir()
	expect(t, solver(t, "run", filepath.Join(slope, "*.dat"), "--elevations", filepath.Join(slope, "coordinates.txt"), "--epsg", "31982", "--out", run), exitcode.OK)
	checkMaps(t, run, `ID["EPSG",31982]`, [2][2]float64{{566230, 7632610}, {566440, 7632770}})
	checkLayeredFiles(t, run)
	drawn := func(file string, want ...string) map[string][]float64 {
		points := map[string][]float64{}
		for _, f := range features(t, filepath.Join(run, file)) {
			layer := f.Properties["Layer"].(string)
			points[layer] = append(points[layer], numbersIn(t, string(f.Geometry.Coordinates))...)
		}
		for _, layer := range want {
			if points[layer] == nil {
				t.Fatalf("%s has nothing on its layer %s", file, layer)
			}
		}
		return points
	}
	drawn("profiles/section.dxf", "SURFACE", "ROCKHEAD", "VS_300")
	surface := drawn("maps/section.dxf", "SURFACE", "RESOLVED_DEPTH", "ROCKHEAD", "VS_300")["SURFACE"]
	rock := drawn("maps/rockhead.dxf", "ROCKHEAD", "ROCKHEAD_SHALLOWEST", "ROCKHEAD_DEEPEST")["ROCKHEAD"]
	// The table's first row, and the depth to rock that the answer gives there.
	if want := []float64{566245.876, 7632624.454, 606.457}; !(math.Hypot(surface[0]-want[0], surface[1]-want[1]) <= 1 && math.Abs(surface[2]-want[2]) <= 0.01) {
		t.Errorf("the section begins at %v, and the line at %v", surface[:3], want)
	}
	if want := answerOf(t, run).Along[0].RockDepth.Value; !(math.Abs(surface[2]-rock[2]-want) <= 0.01) {
		t.Errorf("the rock begins at %v, and should be %g m under %v", rock[:3], want, surface[:3])
	}
	openReport(t, run).Expect(`/orange line is rockhead/.test(document.body.innerText)`, "true")
}
