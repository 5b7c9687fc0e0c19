package fieldsurvey

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/format/seismic"
)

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
