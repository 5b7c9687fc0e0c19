package fieldsurvey

import (
	"encoding/binary"
	"fmt"
	"math"
	"testing"

	"github.com/terrafwi/terrafwi/internal/testkit/nodefiles"
)

// The answers are PROJ's, through gdaltransform -s_srs EPSG:4326 -t_srs EPSG:CODE.
func TestToUTM_agreesWithPROJ(t *testing.T) {
	for _, c := range []struct {
		longitude, latitude float64
		epsg                int
		want                Point
	}{
		{8.5, 47.4, 32632, Point{462271.8778, 5249737.3966}},
		{11.9, 10, 32632, Point{817955.4277, 1106810.6571}},
		{174.77, -41.29, 32760, Point{313271.8381, 5426650.8817}},
		{-111.8, 43.5, 32612, Point{435324.4240, 4816652.1979}},
		{-70.6, -33.4, 32719, Point{351205.0646, 6303223.7507}},
		{-0.01, 78, 32630, Point{569368.5714, 8660140.4808}},
		{248.2, 43.5, 32612, Point{435324.4240, 4816652.1979}},
	} {
		var s Survey
		if got, err := s.toUTM(c.longitude, c.latitude); err != nil || s.EPSG != c.epsg || !(got.Distance(c.want) < 1e-3) {
			t.Errorf("%v: got %.4f in %d, %v", c, got, s.EPSG, err)
		}
	}
}

// alongMeridian is the latitude so many metres of UTM north of 45°, on the middle of a zone.
func alongMeridian(metres float64) float64 { return 45 + metres/(0.9996*111131.78) }

func TestLoad_latitudeAndLongitude(t *testing.T) {
	check := func(survey *Survey) {
		t.Helper()
		checkShots(t, survey, 1)
		if got := Point(survey.Frame.OnMap(survey.Shots[0].Traces[0].At)); survey.EPSG != 32612 || !(got.Distance(Point{500000, 4982950.4}) < 0.01) {
			t.Errorf("the first receiver is at %.3f in EPSG %d", got, survey.EPSG)
		}
	}
	all := files{"a.sgy": plainBlow(-5), "shots": fmt.Sprintf("Lat (deg);Long (°W)\n%.10f;111\n", alongMeridian(-5))}
	options := Options{Geometry: Geometry{Receivers: "receivers", Shots: "shots"}}
	for _, row := range []func(channel int, latitude float64) string{
		func(channel int, latitude float64) string { return fmt.Sprintf("%d,%.10f,-111", channel, latitude) },
		func(channel int, latitude float64) string {
			return fmt.Sprintf("%d,%.10f N,111.0 W", channel, latitude)
		},
		func(channel int, latitude float64) string {
			return fmt.Sprintf(`%d,45°00'%.7f"N,111°0'0"W`, channel, 3600*(latitude-45))
		},
	} {
		all["receivers"] = "channel,latitude,longitude\n" + perChannel(func(channel, x int) string { return row(channel, alongMeridian(float64(x))) })
		check(all.mustLoad(t, options))
	}
	all["heights"] = fmt.Sprintf("lat,lon,elevation\n%.10f,-111,100\n%.10f,-111,104\n", alongMeridian(-10), alongMeridian(30))
	options.Topography = &Topography{File: "heights"}
	if got := all.mustLoad(t, options).Elevation(0, 0); !(math.Abs(got-101) < 0.01) {
		t.Errorf("the first receiver is %g m high", got)
	}
	options.Geometry.EPSG = 2056
	checkRefused(t, all, options, "only to a UTM zone on WGS 84, and EPSG 2056 is none")
	options.Geometry.EPSG = 32633
	checkRefused(t, all, options, "far outside UTM zone 33")

	for k, trace := range plainBlow(-5) { // SAC's version 7, without a distance
		data, footer := nodefiles.SAC(fmt.Sprint("N", k), morning, trace.Interval, -12345e3, trace.Samples), [22]float64{16: -111, alongMeridian(-5), -111, alongMeridian(trace.Receiver[0])}
		for word, value := range map[int]any{31: float32(footer[19]), 32: float32(-111), 35: float32(footer[17]), 36: float32(-111), 76: int32(7)} {
			_, _ = binary.Encode(data[4*word:], binary.LittleEndian, value)
		}
		data, _ = binary.Append(data, binary.LittleEndian, footer)
		all[fmt.Sprint("sac/", k)] = string(data)
	}
	check(all.mustLoad(t, with(Records{Files: []string{"sac"}})))
}
