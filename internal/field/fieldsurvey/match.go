package fieldsurvey

import (
	"fmt"
	"math"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/format/seismic"
)

// rowIndex finds a row by the text of a key.
type rowIndex map[string]*GeometryRow

// indexRows lets rows repeat a key only with the same place.
func indexRows(g *GeometryTable, rows []GeometryRow, prefix string, key func(GeometryRow) string) (rowIndex, error) {
	index := rowIndex{}
	for _, row := range rows {
		if earlier := index[key(row)]; earlier != nil && earlier.place(prefix) != row.place(prefix) {
			return nil, fmt.Errorf("%s, line %d: an earlier row puts the same shot or receiver at %s, and this one at %s",
				g.Name, row.Line, earlier.place(prefix), row.place(prefix))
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
		return locateByStations(g, records, log)
	}
	if !g.has("source_x") || !g.has("receiver_x") {
		return fmt.Errorf("%s: a table of both needs the columns source_x and receiver_x; give a list of one kind as receivers or as shots", g.Name)
	}
	for _, r := range records {
		rows, err := g.rowsFor(r, log)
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
		} else if rows, err = g.rowsFor(r, log); err != nil {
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
			if rows, err = g.rowsFor(r, log); err != nil {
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
func (g *GeometryTable) rowsFor(r *record, log *warnings) ([]GeometryRow, error) {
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
	numbered := func(number int) []GeometryRow {
		return matching(rows, func(row GeometryRow) bool {
			return row.text(column) == strconv.Itoa(number) || strings.EqualFold(row.Labels[column], stem(r.file))
		})
	}
	number, origin := r.shotNumber(column != colRecord)
	found := numbered(number)
	if named, has := r.numberInName(); has && named != number && (found == nil || g.byName) && numbered(named) != nil {
		log.add(g.Name, "the headers do not tell the shots apart, or match no row, so the rows are matched by the numbers in the files' names")
		return numbered(named), nil
	}
	if found == nil {
		return nil, fmt.Errorf("%s: no row has %s %d, the %s of %s: add the row, or a column called file", g.Name, column, number, origin, r)
	}
	return found, nil
}

// numberInName is the last, if the file holds one record.
func (r *record) numberInName() (number int, found bool) {
	runs := digitRuns.FindAllString(stem(r.file), -1)
	if runs == nil || r.shared {
		return 0, false
	}
	number, err := strconv.Atoi(runs[len(runs)-1])
	return number, err == nil
}

// sameInAll reports whether the headers give every record one number, though they are not blows at one place.
func (g *GeometryTable) sameInAll(records []*record) bool {
	// Up to one record in this many may be unlike the first through a false trigger or a missed blow.
	const spoiltOneIn = 3
	byStation := g.shotColumn() != colRecord
	first, _ := records[0].shotNumber(byStation)
	unlike := 0
	for _, r := range records[1:] {
		if number, _ := r.shotNumber(byStation); number != first {
			return false
		}
		if !(math.Abs(r.correlation(records[0])) >= sameBlowCorrelation) {
			unlike++
		}
	}
	return spoiltOneIn*unlike > len(records)-1
}

// correlation compares two records channel by channel, each less its mean. It is NaN if they have none in common.
func (r *record) correlation(other *record) float64 {
	theirs := map[int][]float64{}
	for _, c := range other.channels {
		theirs[c.Channel] = c.Samples
	}
	centred := func(samples []float64) []float64 {
		samples = slices.Clone(samples)
		floats.AddConst(-floats.Sum(samples)/float64(len(samples)), samples)
		return samples
	}
	var product, ownEnergy, theirEnergy float64
	for _, c := range r.channels {
		count := min(len(c.Samples), len(theirs[c.Channel]))
		a, b := centred(c.Samples[:count]), centred(theirs[c.Channel][:count])
		product += floats.Dot(a, b)
		ownEnergy += floats.Dot(a, a)
		theirEnergy += floats.Dot(b, b)
	}
	return product / math.Sqrt(ownEnergy*theirEnergy)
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
		r.stated = g.stated(prefix)
	}
	return err
}

// takeRow takes the azimuth that holds where the row gives none.
func (c *channel) takeRow(g *GeometryTable, row *GeometryRow, prefix string, usual *float64) {
	at := row.place(prefix)
	c.at, c.depth = &at.position, at.depth
	c.stated = g.stated(prefix)
	word, own := componentWords[strings.ToLower(row.Labels[colComponent])]
	if own && c.Component != seismic.Strain {
		c.Component, c.azimuth, c.aimed = word.component, word.azimuth, word.azimuth != nil
	}
	if azimuth, given := row.Numbers[colAzimuth]; given && c.Component != "" {
		c.aim(azimuth, own)
	} else if usual != nil && word.azimuth == nil {
		c.aim(*usual, false)
	}
}

// line is a channel's network or receiver line, if its header gives one.
func (c *channel) line() string {
	if c.Node != nil {
		return c.Node.Network
	} else if c.ReceiverLine != 0 {
		return strconv.Itoa(c.ReceiverLine)
	}
	return ""
}

// onLine spells a station with its line in one way, however a table joins the two.
func onLine(line, station string) string {
	spell := func(name string) string { return lineMarks.ReplaceAllString(strings.ToLower(name), "$1.") }
	return strings.TrimPrefix(spell(line)+"."+spell(station), ".")
}

var lineMarks = regexp.MustCompile(`([\pL\d])[ ._:/-]+`)

func digitsIn(name string) string {
	return strings.TrimLeft(strings.Join(digitRuns.FindAllString(name, -1), ""), "0")
}

// receiverKeys lists the ways in which a table may know a channel, the likeliest first, and gives the key of a row.
func (r *record) receiverKeys(g *GeometryTable, rows []GeometryRow) (column string, keys []func(*channel) string, ofRow func(GeometryRow) string) {
	byChannel := func(c *channel) string { return strconv.Itoa(c.Channel) }
	var stations []func(*channel) string
	switch {
	case g.has(colChannel):
		return colChannel, append(keys, byChannel), func(row GeometryRow) string { return row.text(colChannel) }
	case r.header.Node != nil:
		stations = append(stations, func(c *channel) string { return c.Node.Station }, func(c *channel) string { return digitsIn(c.Node.Station) })
	case r.hasStations():
		stations = append(stations, func(c *channel) string { return strconv.Itoa(c.ReceiverStation) })
	}
	// A column of lines counts only if it tells rows apart, since it may be a mere label.
	lines := map[string]string{}
	for _, row := range rows {
		lines[row.text(colStation)] = row.text(colLine)
	}
	byLine := slices.ContainsFunc(rows, func(row GeometryRow) bool { return lines[row.text(colStation)] != row.text(colLine) })
	for _, station := range stations {
		if byLine {
			keys = append(keys, func(c *channel) string { return onLine(c.line(), station(c)) }, func(c *channel) string { return onLine(digitsIn(c.line()), station(c)) })
		} else {
			keys = append(keys, func(c *channel) string { return onLine("", station(c)) }, func(c *channel) string { return onLine(c.line(), station(c)) })
		}
	}
	if r.header.Node == nil {
		keys = append(keys, byChannel)
	}
	return colStation, keys, func(row GeometryRow) string {
		if byLine {
			return onLine(row.text(colLine), row.text(colStation))
		}
		return onLine("", row.text(colStation))
	}
}

// checkLines refuses one row for the stations of several lines.
func (r *record) checkLines(g *GeometryTable, key func(*channel) string) error {
	lines := map[string]string{}
	for _, c := range r.channels {
		if line, seen := lines[key(c)]; seen && line != c.line() {
			return fmt.Errorf("%s: station %s is on both %s and %s in %s: give each a row, with a column called network or line", g.Name, key(c), line, c.line(), r)
		}
		lines[key(c)] = c.line()
	}
	return nil
}

// takeReceivers matches rows to channels by channel number, by the stations' names or numbers, or in order.
func (r *record) takeReceivers(g *GeometryTable, rows []GeometryRow, prefix string, log *warnings) error {
	column, keys, ofRow := r.receiverKeys(g, rows)
	index := rowIndex{}
	if g.has(column) {
		var err error
		if index, err = indexRows(g, rows, prefix, ofRow); err != nil {
			return err
		}
	}
	unmatched := func(key func(*channel) string) int {
		return slices.IndexFunc(r.channels, func(c *channel) bool { return index[key(c)] == nil })
	}
	place := func(c *channel) int { return slices.Index(r.numbers, c.Channel) }
	inOrder := column != colChannel && len(rows) == len(r.numbers)
	if column != colChannel && len(rows) == r.stations && (r.header.Node != nil || !inOrder) {
		place, inOrder = func(c *channel) int { return c.rank }, true
	}
	k := slices.IndexFunc(keys, func(key func(*channel) string) bool { return unmatched(key) < 0 })
	switch missing := r.channels[max(unmatched(keys[0]), 0)]; {
	case k >= 0:
		if err := r.checkLines(g, keys[k]); err != nil {
			return err
		}
	case inOrder && g.has(column):
		log.add(g.Name, "the stations match no numbers in the headers, so the rows are matched to the channels in order")
	case inOrder:
	case g.has(column):
		return fmt.Errorf("%s: no row has %s %s, for channel %d of %s: add the row or drop the channel",
			g.Name, column, keys[0](missing), missing.Channel, r)
	default:
		advice := "add a column called channel that says which row is whose"
		if g.resemblesProfile() {
			advice += "; " + profileAdvice
		}
		return fmt.Errorf("%s: %d rows for the %d channels of %s: %s", g.Name, len(rows), len(r.numbers), r, advice)
	}
	for _, c := range r.channels {
		if k >= 0 {
			c.takeRow(g, index[keys[k](c)], prefix, r.options.Azimuth)
		} else {
			c.takeRow(g, &rows[place(c)], prefix, r.options.Azimuth)
		}
	}
	if g.resemblesProfile() && g.has("y") {
		log.add(g.Name, "its two columns are read as x and y; %s", profileAdvice)
	}
	return nil
}

const profileAdvice = "if they are distance and elevation, give the table as topography.file (--elevations) instead"

// highestGround is in metres. A second column with more is a northing.
const highestGround = 9000

// resemblesProfile reports whether a table has only a rising distance, and a second column that may be a height.
func (g *GeometryTable) resemblesProfile() bool {
	if len(g.Columns) != 2 || !g.has("x") || !g.has("z") && (!g.has("y") || !g.guessed) {
		return false
	}
	var distances, heights []float64
	for _, row := range g.Rows {
		distances, heights = append(distances, row.Numbers["x"]), append(heights, row.Numbers["y"]+row.Numbers["z"])
	}
	relief := slices.Max(heights) - slices.Min(heights)
	length := distances[len(distances)-1] - distances[0]
	return slices.IsSorted(distances) && relief > 0 && relief < length && floats.Norm(heights, math.Inf(1)) < highestGround
}

// hasStations reports whether the headers tell receivers apart by station number.
func (r *record) hasStations() bool {
	return slices.ContainsFunc(r.channels, func(c *channel) bool { return c.ReceiverStation != r.channels[0].ReceiverStation })
}

// locateByStations reads formikoj's layout: a row per station, which may hold a geophone, a shot or both.
// A shot's row says which run of the geophones, counted from 1, recorded it.
func locateByStations(g *GeometryTable, records []*record, log *warnings) error {
	geophones := slices.DeleteFunc(slices.Clone(g.Rows), func(row GeometryRow) bool { return row.Numbers[colIsGeophone] == 0 })
	for _, r := range records {
		rows, err := g.rowsFor(r, log)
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
			c.takeRow(g, &spread[slices.Index(r.numbers, c.Channel)], "", r.options.Azimuth)
		}
	}
	return nil
}
