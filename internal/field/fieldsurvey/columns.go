package fieldsurvey

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/terrafwi/terrafwi/internal/format/table"
)

// The columns of geometry tables. Coordinates are a prefix and one of axes.
const (
	colFile          = "file"
	colRecord        = "record"
	colLine          = "line" // or a node's network
	colStation       = "station"
	colChannel       = "channel"
	colIsGeophone    = "is_geophone"
	colShot          = "shot"
	colFirstGeophone = "first_geophone"
	colGeophoneCount = "num_geophones"
	colDepth         = "depth" // may have a prefix
	colAzimuth       = "azimuth"
	colComponent     = "component"
	colLongitude     = "longitude" // it and the latitude become x and y
	colLatitude      = "latitude"

	sourcePrefix   = "source_"
	receiverPrefix = "receiver_"
)

var (
	prefixes        = []string{"", sourcePrefix, receiverPrefix}
	axes            = []string{"x", "y", "z"}
	pairColumns     = []string{"source_x", "source_y", "source_z", "receiver_x", "receiver_y", "receiver_z"}
	formikojColumns = []string{"x", "y", "z", colIsGeophone, colShot, colFirstGeophone, colGeophoneCount}
	optionalColumns = []string{colDepth, sourcePrefix + colDepth, receiverPrefix + colDepth, colAzimuth, colComponent} // their cells may be empty
	columnOrder     = slices.Concat([]string{colFile, colRecord, colLine, colStation, colChannel}, pairColumns, formikojColumns, optionalColumns)

	unitInTitle = regexp.MustCompile(`^(.+?)(?: *[(\[](.*)[)\]]|[ _/](m|ft|feet|cm|mm|km))$`)
	punctuation = regexp.MustCompile(`[^\pL\d#]`)
	vagueTitle  = regexp.MustCompile(`^(id|no|nr|number|#|point|trace|distance|chainage|height|altitude)$`) // yields to a more exact one
	inDegrees   = regexp.MustCompile(`^(?:°|dd|(?:dec\S* )?deg\pL*\.?) ?(?:[nsew]|north|south|east|west)?$`)
	southOrWest = regexp.MustCompile(`^(?:°|deg\pL*\.?)? ?(?:[sw]|south|west)$`)

	unitLengths = map[string]float64{
		"": 1, "-": 1, "m": 1, "meter": 1, "meters": 1, "metre": 1, "metres": 1, "masl": 1, "m asl": 1, "m a.s.l.": 1,
		"mm": 1e-3, "cm": 1e-2, "km": 1e3, "ft": 0.3048, "feet": 0.3048, "ftus": metresPerUSFoot, "us ft": metresPerUSFoot,
	}

	// columnNames maps titles, without punctuation or units, to columns.
	columnNames = func() map[string]string {
		names := map[string]string{}
		add := func(column, prefixes, words, suffixes string) {
			for prefix := range strings.SplitSeq(prefixes, "|") {
				for word := range strings.SplitSeq(words, "|") {
					for suffix := range strings.SplitSeq(suffixes, "|") {
						names[prefix+word+suffix] = column
					}
				}
			}
		}
		const numbered = "|no|nr|number|id|name|#"
		const longitudes, latitudes = "lon|lng|long|longitude", "lat|latitude"
		add(colFile, "|shot", "file", numbered)
		add(colRecord, "|field", "record|ffid", numbered)
		add(colStation, "", "station|stn|point|geophone|receiver|no|nr|number|id|#", numbered)
		add(colLine, "|receiver|rec|r", "line|network|net", numbered+"|code")
		add(colChannel, "", "channel|chan|ch|trace", numbered)
		add(colShot, "", "shot|source|shotpoint|sp", numbered)
		add(colIsGeophone, "", "isgeophone", "")
		add(colFirstGeophone, "", "firstgeophone", "")
		add(colGeophoneCount, "", "numgeophones|geophonecount", "")
		add(colAzimuth, "|receiver|geophone", "azimuth", "")
		add(colComponent, "", "component|comp", "")
		for axis, words := range map[string]string{
			"x": "x|e|east|easting|distance|chainage", "y": "y|n|north|northing", "z": "z|elev|elevation|height|altitude", colDepth: colDepth,
			colLongitude: longitudes, colLatitude: latitudes,
		} {
			add(axis, "|utm", words, "|coord|coordinate")
			for prefix, owners := range map[string]string{sourcePrefix: "source|shot|src|s", receiverPrefix: "receiver|geophone|rec|g|r"} {
				add(prefix+axis, owners, words, "")
				add(prefix+axis, "", words, owners)
			}
		}
		for axis, words := range map[string]string{colLongitude: longitudes, colLatitude: latitudes} { // last, since long is no geophone's lon
			add(axis, "|gps|wgs84|station", words, "|dd|deg|degrees|wgs84")
		}
		return names
	}()
)

// column is where a table keeps a value, and how many metres its unit is.
type column struct {
	index   int
	unit    float64
	stated  bool // by its title
	degrees bool // its unit is then −1 if they count to the south or the west
}

func isCoordinate(name string) bool {
	return slices.Contains(axes, name) || slices.Contains(pairColumns, name) || strings.HasSuffix(name, colDepth)
}

// titleWord is a title without its unit and its punctuation.
func titleWord(title string) string {
	return punctuation.ReplaceAllString(unitInTitle.ReplaceAllString(title, "$1"), "")
}

// titleOf returns a column's titleWord, and its unit from the title or the row under that. Both are empty without a header.
func titleOf(t *table.Table, index int) (word, unit string) {
	title := table.Row{Cells: t.Header}.Cell(index)
	if parts := unitInTitle.FindStringSubmatch(title); parts != nil {
		return titleWord(title), parts[2] + parts[3]
	}
	return titleWord(title), strings.Trim(table.Row{Cells: t.Units}.Cell(index), "()[]")
}

func namesUnit(unit string) bool { return unit != "" && unit != "-" }

// namedColumns ignores the titles that it does not know, and the optional ones unless they are asked for.
func namedColumns(t *table.Table, optional bool) (map[string]column, error) {
	columns, vague := map[string]column{}, map[string]bool{}
	angles := map[string]column{}
	for i, title := range t.Header {
		word, unit := titleOf(t, i)
		name, known := columnNames[word]
		if !known || t.IsEmpty(i) || !optional && slices.Contains(optionalColumns, name) {
			continue
		}
		if axis, is := asAngle(name, unit); is {
			if _, taken := angles[axis]; !taken {
				angles[axis] = column{i, map[bool]float64{true: -1, false: 1}[southOrWest.MatchString(unit)], true, true}
			}
			continue
		}
		earlier, twice := columns[name]
		if twice && (name == colLine || vagueTitle.MatchString(word)) {
			continue
		}
		if twice && !vague[name] {
			return nil, fmt.Errorf("%s, line %d: columns %.40q and %.40q both mean %s: rename or remove one",
				t.Name, t.HeaderLine, t.Header[earlier.index], title, name)
		}
		length := 1.0
		if isCoordinate(name) {
			if length, known = unitLengths[unit]; !known {
				return nil, fmt.Errorf("%s, line %d: column %.40q is in %.40q: use m or ft", t.Name, t.HeaderLine, title, unit)
			}
		}
		columns[name], vague[name] = column{index: i, unit: length, stated: namesUnit(unit)}, vagueTitle.MatchString(word)
	}
	shareUnits(columns)
	for _, prefix := range prefixes {
		x, y := angles[prefix+"x"], angles[prefix+"y"]
		if _, projected := columns[prefix+"x"]; projected || !x.degrees && !y.degrees {
			continue
		} else if x.degrees != y.degrees {
			return nil, fmt.Errorf("%s, line %d: a position needs both a latitude and a longitude", t.Name, t.HeaderLine)
		}
		columns[prefix+"x"], columns[prefix+"y"] = x, y
	}
	return columns, nil
}

var toAxes = strings.NewReplacer(colLongitude, "x", colLatitude, "y")

// asAngle names a longitude's column x and a latitude's y. Those may also be called so, with degrees for their unit.
func asAngle(name, unit string) (axis string, is bool) {
	axis = toAxes.Replace(name)
	return axis, axis != name || isCoordinate(name) && inDegrees.MatchString(unit)
}

// shareUnits gives a unit that is stated for x or y to both, as in the titles "x (ft)" and "y".
func shareUnits(columns map[string]column) {
	for _, prefix := range prefixes {
		for _, axes := range [][2]string{{"x", "y"}, {"y", "x"}} {
			from := columns[prefix+axes[0]]
			if to, found := columns[prefix+axes[1]]; found && from.stated && !to.stated {
				columns[prefix+axes[1]] = column{index: to.index, unit: from.unit, stated: true}
			}
		}
	}
}

// guessColumns names the columns of a table without a header by their number.
func guessColumns(t *table.Table) (map[string]column, error) {
	key := ""
	labelled := !slices.ContainsFunc(t.Rows, func(row table.Row) bool { return !isLabel(row.Cell(0)) })
	switch {
	case labelled && strings.Contains(t.Rows[0].Cell(0), "."):
		key = colFile
	case labelled, t.Columns == 4:
		key = colStation
	case t.Columns > 1 && t.Columns < 4 && countsUp(t):
		return nil, fmt.Errorf("%s: the first column could be station numbers or x: add a header such as station,%s or %s; a profile of distance and elevation goes in topography.file (--elevations)",
			t.Name, strings.Join(axes[:t.Columns-1], ","), strings.Join(axes[:t.Columns], ","))
	}
	var names []string
	switch {
	case key == "" && t.Columns <= 3:
		names = axes[:t.Columns]
	case key != "" && t.Columns <= 4:
		names = append([]string{key}, axes[:t.Columns-1]...)
	case key == "" && t.Columns == len(formikojColumns):
		names = formikojColumns
	case t.Columns == 2+len(pairColumns):
		names = append([]string{colFile, colChannel}, pairColumns...)
	default:
		return nil, fmt.Errorf("%s: the meaning of %d columns is not known without a header: add one such as station,x,y,z", t.Name, t.Columns)
	}
	columns := map[string]column{}
	for i, name := range names {
		columns[name] = column{index: i, unit: 1}
	}
	return columns, nil
}

var startsWithLetterOrIsFile = regexp.MustCompile(`^\pL|\.\pL{2}`)

func isLabel(cell string) bool { return startsWithLetterOrIsFile.MatchString(cell) }

// countsUp reports whether the first column could be station numbers: whole numbers that rise mostly by one,
// beside a second column that varies.
func countsUp(t *table.Table) bool {
	previous, steps, varies := 0, 0, len(t.Rows) == 1
	for i, row := range t.Rows {
		number, err := strconv.Atoi(row.Cell(0))
		if err != nil {
			return false
		}
		if i > 0 && number == previous+1 {
			steps++
		}
		previous, varies = number, varies || row.Cell(1) != t.Rows[0].Cell(1)
	}
	return varies && 2*steps >= len(t.Rows)-1
}
