package fieldsurvey

import (
	"fmt"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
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
