package fieldsurvey

import (
	"cmp"
	"regexp"
	"slices"

	"github.com/terrafwi/terrafwi/internal/format/table"
)

// Station is a named place. Its name is empty if its table has none.
type Station struct {
	Name    string
	Network string // or line, if the table has a column of them
	At      Point  // m
}

var stationTitle = regexp.MustCompile(`^(name|code|sta|sensor|node|site|label|stationcode|unit|serial)(no|nr|number|id|name|#)?$`)

// nameStations takes a column such as name or node for the stations, if none is called so. A surveyor's code for the kind of point is passed over.
func nameStations(t *table.Table) {
	if slices.ContainsFunc(t.Header, func(title string) bool { return columnNames[titleWord(title)] == colStation }) {
		return
	}
	for column, title := range t.Header {
		names := map[string]bool{}
		for _, row := range t.Rows {
			names[row.Cell(column)] = true
		}
		if stationTitle.MatchString(titleWord(title)) && !names[""] && len(names) > min(2, len(t.Rows)-1) {
			t.Header[column] = colStation
			return
		}
	}
}

// ReadStations reads a table of an array's positions. Latitudes and longitudes become metres east and north of the first station.
// name is used in messages only.
func ReadStations(name string, data []byte) (stations []Station, err error) {
	t, err := table.Read(name, data, aboutReceivers...)
	if err != nil {
		return nil, err
	}
	nameStations(t)
	g, err := geometryOf(t, true)
	if err != nil {
		return nil, err
	}
	prefix, err := g.prefixFor(receiverPrefix)
	if err != nil {
		return nil, err
	}
	origin := g.Rows[0].position(prefix)
	err = g.project(func(longitude, latitude float64) (Point, error) {
		return FromGlobe([2]float64{origin[1], origin[0]}, [2]float64{latitude, longitude}), nil
	})
	for _, row := range g.Rows {
		stations = append(stations, Station{cmp.Or(row.text(colStation), row.text(colFile), row.text(colChannel)), row.text(colLine), row.position(prefix).point()})
	}
	return stations, err
}
