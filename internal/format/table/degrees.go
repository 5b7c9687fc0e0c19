package table

import (
	"regexp"
	"strconv"
	"strings"
)

// angle matches degrees with any minutes and seconds, between any letters for the hemisphere.
var angle = regexp.MustCompile(`(?i)^([NSEW]?) ?([-+]?)(\d{1,3}(?:[.,]\d+)?)` +
	`(?:[°º˚d: ]+(\d\d?(?:[.,]\d+)?)(?:['’′: ]+(\d\d?(?:[.,]\d+)?))?)?[°º˚'’′"”″ ]*([NSEW]?)$`)

// markedAngle leaves out a station's name such as N12, and a row of numbers with blanks between them.
var markedAngle = regexp.MustCompile(`[°º˚]|^[NSEW].*[.,]|[.,].*[NSEW]$|^[-+]\d+:`)

func isAngle(cell string) bool {
	return markedAngle.MatchString(cell) && angle.MatchString(normalise(cell))
}

// Degrees returns a latitude or a longitude that is written like -43.51, 43.51 S, S43°30.6' or 43°30'36"S.
func (t *Table) Degrees(row Row, column int) (float64, error) {
	parts := angle.FindStringSubmatch(normalise(row.Cell(column)))
	if parts == nil {
		return t.Number(row, column)
	}
	degrees := 0.0
	for k, perDegree := range []float64{1, 60, 3600} {
		value, _ := strconv.ParseFloat(strings.Replace(parts[3+k], ",", ".", 1), 64) // 0 if it is left out
		if degrees += value / perDegree; k > 0 && value >= 60 {
			return 0, t.Errorf(row, "%.40q in %s has 60 or more minutes or seconds", row.Cell(column), t.label(column))
		}
	}
	if parts[2] == "-" || strings.ContainsAny(parts[1]+parts[6], "SWsw") {
		return -degrees, nil
	}
	return degrees, nil
}
