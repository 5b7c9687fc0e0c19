package fieldsurvey

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/terrafwi/terrafwi/internal/format/table"
)

// Station is a named place. Its name is empty if its table has none.
type Station struct {
	Name string
	At   Point // m
}

var stationTitle = regexp.MustCompile(`^(name|code|sta|sensor|node|site|label|stationcode)$`)

// ReadStations reads a table of an array's positions. Latitudes and longitudes become metres east and north of the first station.
// name is used in messages only.
func ReadStations(name string, data []byte) (stations []Station, err error) {
	t, err := table.Read(name, data)
	if err != nil {
		return nil, err
	}
	titled := func(column string) bool {
		return slices.ContainsFunc(t.Header, func(title string) bool { return columnNames[titleWord(title)] == column })
	}
	geographic, projected := false, titled("x")
	for k, title := range t.Header {
		switch word := titleWord(title); {
		case stationTitle.MatchString(word) && !titled(colStation):
			t.Header[k] = colStation
		case degrees.MatchString(word) && !projected:
			t.Header[k], t.Units, geographic = map[bool]string{true: "y", false: "x"}[strings.HasPrefix(word, "lat")], nil, true
		}
	}
	g, err := geometryOf(t, true)
	if err != nil {
		return nil, err
	}
	prefix, err := g.prefixFor(receiverPrefix)
	if err != nil {
		return nil, err
	}
	for k, row := range g.Rows {
		at := row.position(prefix).point()
		if geographic {
			if math.Abs(at[1]) > 90 || math.Abs(at[0]) > 360 {
				return nil, t.Errorf(t.Rows[k], "a latitude of %g and a longitude of %g are not in decimal degrees", at[1], at[0])
			}
			at = FromGlobe([2]float64{g.Rows[0].Numbers["y"], g.Rows[0].Numbers["x"]}, [2]float64{at[1], at[0]})
		}
		stations = append(stations, Station{cmp.Or(row.text(colStation), row.text(colFile), row.text(colChannel)), at})
	}
	return stations, nil
}

// FromGlobe gives the metres east and north from an origin to a place nearby. Both are latitude and longitude on WGS 84, in degrees.
func FromGlobe(origin, place [2]float64) Point {
	const radius, eccentricitySquared, radian = 6378137, 6.69437999e-3, math.Pi / 180
	sin, cos := math.Sincos((origin[0] + place[0]) / 2 * radian)
	flattening := 1 - eccentricitySquared*sin*sin
	across := radius / math.Sqrt(flattening) // the radii of curvature
	meridian := across * (1 - eccentricitySquared) / flattening
	return Point{across * cos * math.Remainder(place[1]-origin[1], 360) * radian, meridian * (place[0] - origin[0]) * radian}
}
