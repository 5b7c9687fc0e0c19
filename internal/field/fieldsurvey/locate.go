package fieldsurvey

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/terrafwi/terrafwi/internal/format/seismic"
)

// locate gives every source and receiver its position on the map: from the tables, or else from the headers.
func locate(fsys fs.FS, records []*record, options Options, log *warnings) error {
	geometry := options.Geometry
	if geometry.Table != "" && geometry.Receivers+geometry.Shots != "" {
		return errors.New("geometry: give either table, or receivers and shots")
	}
	for _, step := range []struct {
		name  string
		apply func(*GeometryTable, []*record, *warnings) error
	}{{geometry.Table, locateAll}, {geometry.Receivers, locateReceivers}, {geometry.Shots, locateSources}} {
		if step.name == "" {
			continue
		}
		data, err := readFile(fsys, step.name)
		if err != nil {
			return err
		}
		g, err := readGeometry(step.name, data, !options.AllOnSurface)
		if err != nil {
			return err
		}
		for _, warning := range g.Warnings {
			log.add(step.name, "%s", warning)
		}
		if err := step.apply(g, records, log); err != nil {
			return err
		}
	}
	headersMatter := geometry.Table == "" && (geometry.Receivers == "" || geometry.Shots == "")
	for _, r := range records {
		if err := r.settleComponents(log); err != nil {
			return err
		}
		if err := r.checkPositions(log); err != nil {
			return fmt.Errorf("%s: %w", r, err)
		}
		for _, doubt := range r.doubts {
			if headersMatter {
				log.add(r.file, "%s (geometry tables override this)", doubt)
			}
		}
	}
	return nil
}

// Offsets, in metres, that hint at or prove a mistake: a hammer is not heard so far.
const (
	doubtfulOffset   = 2e3
	impossibleOffset = 50e3
)

func (r *record) checkPositions(log *warnings) error {
	if r.source == nil {
		return errors.New("no header gives the source's position in units of length: give a geometry table of shots")
	}
	for _, c := range r.channels {
		if c.at == nil {
			return fmt.Errorf("no header gives the position of channel %d in units of length: give a geometry table of receivers", c.Channel)
		}
		if slices.ContainsFunc(c.at[:], func(v float64) bool { return !(math.Abs(v) <= maxCoordinate) }) {
			return fmt.Errorf("channel %d lies at %g, which is on no map: give a geometry table of receivers", c.Channel, *c.at)
		}
		switch offset := r.source.point().Distance(c.at.point()); {
		case !(offset <= impossibleOffset):
			return fmt.Errorf("channel %d lies %.0f km from the source: give sources and receivers in the same map coordinates", c.Channel, offset/1e3)
		case offset > doubtfulOffset:
			log.add(r.file, "receivers lie over %g km from the source: check the units of the coordinates", doubtfulOffset/1e3)
		}
	}
	return nil
}

func (r *record) checkSensors() error {
	seen := map[sensor]int{}
	for _, c := range r.channels {
		if other, taken := seen[c.sensor()]; taken {
			return fmt.Errorf("channels %d and %d have the same position and component: give a geometry table of receivers, or drop one", other, c.Channel)
		}
		if seen[c.sensor()] = c.Channel; c.Component == seismic.Strain && (r.options.GaugeLength == 0 || len(r.channels) < 2) {
			return errors.New("a fibre needs its gaugeLength, and two channels or more to show its path")
		}
	}
	return nil
}

func (p position) point() Point { return Point{p[0], p[1]} }

// rowIndex finds a row by the text of a key.
type rowIndex map[string]*GeometryRow

// indexRows lets rows repeat a key only with the same place.
func indexRows(g *GeometryTable, rows []GeometryRow, prefix string, key func(GeometryRow) string) (rowIndex, error) {
	index := rowIndex{}
	for _, row := range rows {
		if earlier := index[key(row)]; earlier != nil && earlier.place(prefix) != row.place(prefix) {
			return nil, fmt.Errorf("%s, line %d: an earlier row puts the same shot or receiver at %s, and this one at %s", g.Name, row.Line, earlier.place(prefix), row.place(prefix))
		}
		index[key(row)] = &row
	}
	return index, nil
}

func (p place) String() string {
	if p.depth != 0 {
		return fmt.Sprintf("%g, %g m deep", p.position, p.depth)
	}
	return fmt.Sprintf("%g", p.position)
}

func locateAll(g *GeometryTable, records []*record, log *warnings) error {
	if g.has(colIsGeophone) && g.has(colShot) && g.has("x") {
		return locateByStations(g, records)
	}
	if !g.has("source_x") || !g.has("receiver_x") {
		return fmt.Errorf("%s: a table of both needs the columns source_x and receiver_x; give a list of one kind as receivers or as shots", g.Name)
	}
	for _, r := range records {
		rows, err := g.rowsFor(r)
		if err != nil {
			return err
		}
		if err := r.takeSource(g, rows, sourcePrefix); err != nil {
			return err
		}
		if err := r.takeReceivers(g, rows, receiverPrefix, log); err != nil {
			return err
		}
	}
	return nil
}

func locateSources(g *GeometryTable, records []*record, log *warnings) error {
	prefix, err := g.prefixFor(sourcePrefix)
	if err != nil {
		return err
	}
	keyed := g.shotColumn() != "" || g.has(colFile)
	if !keyed {
		if len(g.Rows) != len(records) {
			return fmt.Errorf("%s: %d rows for %d records: add a column called file that says which row is whose", g.Name, len(g.Rows), len(records))
		}
		log.add(g.Name, "no column is called file or shot, so the rows are matched to the records in order")
	}
	for i, r := range records {
		var rows []GeometryRow
		if !keyed {
			rows = g.Rows[i : i+1]
		} else if rows, err = g.rowsFor(r); err != nil {
			return err
		}
		if err := r.takeSource(g, rows, prefix); err != nil {
			return err
		}
	}
	return nil
}

func locateReceivers(g *GeometryTable, records []*record, log *warnings) error {
	prefix, err := g.prefixFor(receiverPrefix)
	if err != nil {
		return err
	}
	for _, r := range records {
		rows := g.Rows
		if g.has(colFile) || g.has(colRecord) { // the spread moves
			if rows, err = g.rowsFor(r); err != nil {
				return err
			}
		}
		if err := r.takeReceivers(g, rows, prefix, log); err != nil {
			return err
		}
	}
	return nil
}

// shotColumn returns the column that numbers the shots, or "".
func (g *GeometryTable) shotColumn() string {
	switch {
	case g.has(colRecord):
		return colRecord
	case g.has(colShot):
		return colShot
	case g.has(colStation) && !g.has("receiver_x"):
		return colStation
	}
	return ""
}

// rowsFor returns the rows that are about a record: at least one.
func (g *GeometryTable) rowsFor(r *record) ([]GeometryRow, error) {
	matching := func(rows []GeometryRow, match func(GeometryRow) bool) []GeometryRow {
		var found []GeometryRow
		for _, row := range rows {
			if match(row) {
				found = append(found, row)
			}
		}
		return found
	}
	rows, column := g.Rows, g.shotColumn()
	if g.has(colFile) {
		rows = nil
		// The most specific spelling wins, as two folders may each hold a 1.dat.
		for _, spelling := range []func(listed string) bool{
			func(listed string) bool { return path.Clean(listed) == r.file },
			func(listed string) bool { return strings.EqualFold(path.Base(listed), path.Base(r.file)) },
			func(listed string) bool { return strings.EqualFold(listed, stem(r.file)) },
		} {
			if rows == nil {
				rows = matching(g.Rows, func(row GeometryRow) bool { return spelling(strings.ReplaceAll(row.Labels[colFile], `\`, "/")) })
			}
		}
		if rows == nil {
			return nil, fmt.Errorf("%s: no row is for the file %s", g.Name, r.file)
		}
		if !r.shared {
			return rows, nil
		}
	}
	if column == "" {
		return rows, nil
	}
	number, origin := r.shotNumber(column != colRecord)
	rows = matching(rows, func(row GeometryRow) bool {
		return row.text(column) == strconv.Itoa(number) || strings.EqualFold(row.Labels[column], stem(r.file))
	})
	if rows == nil {
		return nil, fmt.Errorf("%s: no row has %s %d, the %s of %s: add the row, or a column called file", g.Name, column, number, origin, r)
	}
	return rows, nil
}

// shotNumber returns the number by which a table may know the record, and where that comes from.
func (r *record) shotNumber(byStation bool) (number int, origin string) {
	if byStation && r.header.SourceStation != 0 {
		return r.header.SourceStation, "source station"
	}
	// File names come before record numbers, which software that exports files often sets to 1 in all of them.
	if runs := digitRuns.FindAllString(stem(r.file), -1); byStation && !r.shared && runs != nil || r.header.Record == 0 && runs != nil {
		if number, err := strconv.Atoi(runs[len(runs)-1]); err == nil {
			return number, "number in the name"
		}
	}
	return r.header.Record, "record number"
}

func (r *record) takeSource(g *GeometryTable, rows []GeometryRow, prefix string) error {
	index, err := indexRows(g, rows, prefix, func(GeometryRow) string { return "" })
	if err == nil {
		at := index[""].place(prefix)
		r.source, r.depth = &at.position, at.depth
	}
	return err
}

// takeRow takes the azimuth that holds where the row gives none.
func (c *channel) takeRow(row *GeometryRow, prefix string, usual *float64) {
	at := row.place(prefix)
	c.at, c.depth = &at.position, at.depth
	word, own := componentWords[strings.ToLower(row.Labels[colComponent])]
	if own && c.Component != seismic.Strain {
		c.Component, c.azimuth = word.component, word.azimuth
	}
	if azimuth, given := row.Numbers[colAzimuth]; given && c.Component != "" {
		c.aim(azimuth, own)
	} else if usual != nil && word.azimuth == nil {
		c.aim(*usual, false)
	}
}

// takeReceivers matches rows to channels by channel number, by the headers' station numbers, or in order.
func (r *record) takeReceivers(g *GeometryTable, rows []GeometryRow, prefix string, log *warnings) error {
	column, number := colStation, func(c *channel) int { return c.Channel }
	if g.has(colChannel) {
		column = colChannel
	} else if r.hasStations() {
		number = func(c *channel) int { return c.ReceiverStation }
	}
	index := rowIndex{}
	if g.has(column) {
		var err error
		if index, err = indexRows(g, rows, prefix, func(row GeometryRow) string { return row.text(column) }); err != nil {
			return err
		}
	}
	if slices.ContainsFunc(r.channels, func(c *channel) bool { return index[strconv.Itoa(number(c))] != nil }) || column == colChannel {
		for _, c := range r.channels {
			row := index[strconv.Itoa(number(c))]
			if row == nil {
				return fmt.Errorf("%s: no row has %s %d, for channel %d of %s: add the row or drop the channel", g.Name, column, number(c), c.Channel, r)
			}
			c.takeRow(row, prefix, r.options.Azimuth)
		}
		return nil
	}
	if len(rows) != len(r.numbers) {
		return fmt.Errorf("%s: %d rows for the %d channels of %s: add a column called channel that says which row is whose",
			g.Name, len(rows), len(r.numbers), r)
	}
	if g.has(column) {
		log.add(g.Name, "the stations match no numbers in the headers, so the rows are matched to the channels in order")
	}
	for _, c := range r.channels {
		c.takeRow(&rows[slices.Index(r.numbers, c.Channel)], prefix, r.options.Azimuth)
	}
	return nil
}

// hasStations reports whether the headers tell receivers apart by station number.
func (r *record) hasStations() bool {
	return slices.ContainsFunc(r.channels, func(c *channel) bool { return c.ReceiverStation != r.channels[0].ReceiverStation })
}

// locateByStations reads formikoj's layout: a row per station, which may hold a geophone, a shot or both.
// A shot's row says which run of the geophones, counted from 1, recorded it.
func locateByStations(g *GeometryTable, records []*record) error {
	geophones := slices.DeleteFunc(slices.Clone(g.Rows), func(row GeometryRow) bool { return row.Numbers[colIsGeophone] == 0 })
	for _, r := range records {
		rows, err := g.rowsFor(r)
		if err != nil {
			return err
		}
		if err := r.takeSource(g, rows, ""); err != nil {
			return err
		}
		spread := geophones[min(max(int(rows[0].Numbers[colFirstGeophone])-1, 0), len(geophones)):]
		if count := int(rows[0].Numbers[colGeophoneCount]); count > 0 {
			spread = spread[:min(count, len(spread))]
		}
		if len(spread) != len(r.numbers) {
			return fmt.Errorf("%s, line %d: the shot has %d geophones, but %s has %d channels", g.Name, rows[0].Line, len(spread), r, len(r.numbers))
		}
		for _, c := range r.channels {
			c.takeRow(&spread[slices.Index(r.numbers, c.Channel)], "", r.options.Azimuth)
		}
	}
	return nil
}
