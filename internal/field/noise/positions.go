package noise

import (
	"cmp"
	"fmt"
	"math"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/format/strictfs"
)

// locate takes the positions from a table in the folder, or else from the headers. Fewer stations than an array need none.
func (f *folder) locate(warn func(string, ...any)) ([]fieldsurvey.Station, error) {
	stations := make([]fieldsurvey.Station, len(f.stations))
	for k, s := range f.stations {
		stations[k].Name = f.fullName(s)
	}
	if len(stations) < fewestStations {
		return stations, nil
	}
	places, noTable, err := f.fromTables(f.tables)
	if err != nil {
		return nil, err
	}
	if places == nil {
		places = f.fromHeaders(warn)
	}
	if places == nil && f.workbooks != nil {
		if places, noTable, err = f.fromTables(f.workbooks); err != nil {
			return nil, err
		}
	}
	if places == nil {
		return nil, cmp.Or(noTable, fmt.Errorf("%s: the headers do not give each station's position: add a table with the columns station,x,y", f.name))
	}
	const nearest, farthest = 0.05, 20e3 // m
	for k, at := range places {
		stations[k].At = at
		for n, other := range places[:k] {
			if distance := at.Distance(other); distance < nearest || distance > farthest {
				return nil, fmt.Errorf("%s: stations %s and %s are %.3g m apart, where an array's are from %g m to %g km: if those are degrees, title them latitude and longitude",
					f.name, stations[n].Name, stations[k].Name, distance, nearest, farthest/1e3)
			}
		}
	}
	return stations, nil
}

// fromTables returns no places if no table names any station. It then says why the likeliest file is no such table.
func (f *folder) fromTables(tables []string) (places []fieldsurvey.Point, noTable, err error) {
	const largest = 1 << 20 // bytes
	source := ""
	for _, name := range tables {
		data, err := f.readAll(name)
		if strictfs.IsFault(err) {
			return nil, nil, err
		} else if err != nil || len(data) > largest {
			continue
		}
		rows, err := fieldsurvey.ReadStations(name, data)
		if err != nil {
			if noTable == nil || likeTable.MatchString(path.Base(name)) {
				noTable = fmt.Errorf("%s: the stations have no positions, and no file is a table of them: %w", f.name, err)
			}
			continue
		}
		found, missing, err := f.match(name, rows)
		switch {
		case err != nil:
			return nil, nil, err
		case missing != nil:
			if noTable = fmt.Errorf("%s: it has no row for station %s", name, fieldsurvey.FileList(missing)); len(missing) < len(f.stations) {
				return nil, nil, noTable
			}
		case places != nil && !slices.Equal(places, found):
			return nil, nil, fmt.Errorf("%s and %s give different positions: keep one", source, name)
		default:
			places, source = found, name
		}
	}
	return places, noTable, nil
}

var (
	likeTable  = regexp.MustCompile(`(?i)coord|pos|geom|station|xy|\.csv$`)
	separators = regexp.MustCompile(`[._\s-]+`)
	lastNumber = regexp.MustCompile(`^\pL*0*(\d+)$`)
)

func hasPart(row, name string) bool {
	return slices.Contains(separators.Split(strings.ToLower(row), -1), strings.ToLower(name))
}

// sameStation lists ways in which a table may name a station, the surest first: as STN11, UT_STN11 or 11.
var sameStation = []func(row, station string) bool{
	strings.EqualFold,
	hasPart,
	func(row, station string) bool {
		a, b := lastNumber.FindStringSubmatch(row), lastNumber.FindStringSubmatch(station)
		return a != nil && b != nil && a[1] == b[1]
	},
}

// match takes rows without names only for a seismograph's channels, which have an order.
func (f *folder) match(table string, rows []fieldsurvey.Station) (places []fieldsurvey.Point, missing []string, err error) {
	for k, s := range f.stations {
		var found []fieldsurvey.Point
		shared := f.fullName(s) != s.name
		for _, same := range sameStation {
			for _, row := range rows {
				onItsLine := strings.EqualFold(row.Network, s.network) || hasPart(row.Name, s.network)
				if same(row.Name, s.name) && (!shared || onItsLine) && !slices.Contains(found, row.At) {
					found = append(found, row.At)
				}
			}
			if found != nil {
				break
			}
		}
		switch {
		case len(found) > 1:
			return nil, nil, fmt.Errorf("%s: it has %d positions for station %s", table, len(found), s.name)
		case found != nil:
			places = append(places, found[0])
		case f.spreads != nil && len(rows) == len(f.stations) && rows[k].Name == "":
			places = append(places, rows[k].At)
		default:
			missing = append(missing, f.fullName(s))
		}
	}
	return places, missing, nil
}

// fromHeaders is nil unless they give every station a place, and not all the same.
func (f *folder) fromHeaders(warn func(string, ...any)) (places []fieldsurvey.Point) {
	given := func(of func(*station) *[2]float64) bool {
		return !slices.ContainsFunc(f.stations, func(s *station) bool { return of(s) == nil }) &&
			slices.ContainsFunc(f.stations, func(s *station) bool { return *of(s) != *of(f.stations[0]) })
	}
	switch {
	case given(func(s *station) *[2]float64 { return s.place }):
		for _, s := range f.stations {
			places = append(places, *s.place)
		}
	case given(func(s *station) *[2]float64 { return s.globe }):
		const coarsest = 0.02 // of the array's size
		origin, size := *f.stations[0].globe, 0.0
		for k, s := range f.stations {
			places = append(places, fieldsurvey.FromGlobe(origin, *s.globe))
			size = max(size, places[k].Distance(places[0]))
		}
		after := func(degrees float64) float64 {
			return degrees + math.Ldexp(1, math.Ilogb(max(math.Abs(degrees), 1))-23)
		}
		if step := fieldsurvey.FromGlobe(origin, [2]float64{after(origin[0]), after(origin[1])}).Distance(places[0]); step > coarsest*size {
			warn("SAC rounds latitude and longitude to %.1f m here, which is much for this array: add a table with the columns station,x,y", step)
		}
	}
	return places
}
