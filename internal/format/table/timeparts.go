package table

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"time"
)

// timeTitles name the columns that hold a time or a part of one. The first that matches a title takes it.
var timeTitles = []struct {
	part  string
	words *regexp.Regexp
}{
	{"year", regexp.MustCompile(`^(year|yr|yyyy|yy)$`)},
	{"month", regexp.MustCompile(`^(month|mon|mo|mm)$`)},
	{"day", regexp.MustCompile(`^(day|dd|doy|jday|julday|julian( ?day)?|day ?of ?year)$`)},
	{"hour", regexp.MustCompile(`^(hours?|hr|hh)$`)},
	{"minute", regexp.MustCompile(`^(minutes?|min|mi|mn|mm)$`)},
	{"second", regexp.MustCompile(`^(seconds?|secs?|ss)$`)},
	{"milli", regexp.MustCompile(`^(millisec(ond)?s?|millis|msec|ms)$`)},
	{"micro", regexp.MustCompile(`^(microsec(ond)?s?|micros|[uµ]sec|[uµ]s)$`)},
	{"date", regexp.MustCompile(`^(\pL+ )?date( utc)?$`)},
	{"time", regexp.MustCompile(`time|utc|epoch`)},
}

// timeColumns finds the parts by their titles. Without any, a row starts with its time, or with the six parts from year to second.
func (t *Table) timeColumns() map[string]int {
	columns := map[string]int{}
	for column := range t.Header {
		words, _ := t.Title(column)
		for _, title := range timeTitles {
			if _, taken := columns[title.part]; !taken && title.words.MatchString(words) {
				columns[title.part] = column
				break
			}
		}
	}
	if first, err := t.Number(t.Rows[0], 0); len(columns) == 0 && err == nil && first > 1970 && first < 2100 && t.Columns >= 6 {
		for column, title := range timeTitles[:6] {
			columns[title.part] = column
		}
	} else if len(columns) == 0 {
		columns["time"] = 0
	}
	return columns
}

const (
	secondsInDay = 86400
	// A spreadsheet counts days from 30 December 1899. Those of any survey lie between the other two.
	sheetDayOf1970, firstSheetDay, lastSheetDay = 25569, 2e4, 1e5
)

// timeFromCells is nil if a row has no time.
func (t *Table) timeFromCells(row Row, columns map[string]int) []time.Time {
	values := map[string]float64{}
	for part, column := range columns {
		if value, err := t.Number(row, column); err == nil && value >= 0 && value < 1e10 {
			values[part] = value
		}
	}
	has := func(parts ...string) bool {
		return !slices.ContainsFunc(parts, func(part string) bool { _, given := values[part]; return !given })
	}
	days, dated := daysIn(row, values)
	var seconds float64
	switch clock, value := slices.IndexFunc(row.Cells, timeOfDay.MatchString), values["time"]; {
	case clock >= 0:
		seconds = parseClock(timeOfDay.FindStringSubmatch(row.Cells[clock])[1:])
	case has("hour", "minute", "second"):
		seconds = 3600*values["hour"] + 60*values["minute"] + values["second"]
	case has("time") && value < 1: // a spreadsheet's share of a day
		seconds = math.Round(1e6*secondsInDay*value) / 1e6
	case dated && value > 6e4 && value < 24e4: // HHMMSS, from when that is no spreadsheet's day of this century
		seconds = 3600*math.Trunc(value/1e4) + 60*math.Mod(math.Trunc(value/100), 100) + math.Round(1e6*math.Mod(value, 100))/1e6
	case value > lastSheetDay:
		days = []time.Time{time.UnixMicro(int64(math.Round(1e6 * value))).UTC()}
	case value > firstSheetDay:
		days = fromSheet(value)
	case !has("date") || values["date"] == math.Trunc(values["date"]):
		return nil
	default:
		days = fromSheet(values["date"])
	}
	return after(days, seconds+values["milli"]/1e3+values["micro"]/1e6)
}

// daysIn gives those that a row may mean, which are none for a date that no calendar has.
func daysIn(row Row, values map[string]float64) (days []time.Time, dated bool) {
	switch cell, year, date := slices.IndexFunc(row.Cells, isDate), values["year"], values["date"]; {
	case year > 0 && values["day"] > 0:
		if year < 100 {
			year += 2000
		}
		return []time.Time{time.Date(int(year), time.Month(max(values["month"], 1)), int(values["day"]), 0, 0, 0, 0, time.UTC)}, true
	case date > lastSheetDay:
		day, err := time.Parse("20060102", strconv.Itoa(int(date)))
		if err != nil {
			return nil, true
		}
		return []time.Time{day}, true
	case date > firstSheetDay:
		return fromSheet(math.Trunc(date)), true
	case cell >= 0:
		return parseDate(row.Cells[cell]), true
	}
	return fromSheet(sheetDayOf1970), false
}

// isDate does not take a position such as 1234.567 for a year and its day.
func isDate(cell string) bool { return dateAlone.MatchString(cell) && !isNumber(cell) }

// fromSheet rounds to 10 µs, which is about what fifteen digits hold.
func fromSheet(days float64) []time.Time {
	return []time.Time{time.UnixMicro(10 * int64(math.Round(1e5*secondsInDay*(days-sheetDayOf1970)))).UTC()}
}
