package table

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	monthName  = `(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*`
	dateForms  = `(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d\d(?:\d\d)?|\d{4}[-/.:]\d{3}|\d\d?[- ]` + monthName + `[- ]\d\d(?:\d\d)?|` + monthName + ` \d\d?,? \d{4})`
	clockForms = `(\d\d?):(\d\d):(\d\d(?:\.\d+)?)(,\d+)?( ?[ap]m)? ?(z|utc|[-+]\d\d:\d\d|\b[-+]\d{4}\b)?`
)

var (
	timestamp   = regexp.MustCompile(`(?i)` + dateForms + `(T|[ _]+|"?[,;|\t] *"?)` + clockForms)
	dateAlone   = regexp.MustCompile(`(?i)^` + dateForms + `$`)
	timeOfDay   = regexp.MustCompile(`(?i)^` + clockForms + `$`)
	dateLayouts = []string{"2006-1-2", "2006-002", "2-1-2006", "1-2-2006", "2-1-06", "1-2-06", "2-Jan-2006", "2-Jan-06", "2-January-2006", "Jan-2-2006", "January-2-2006"}
	dateMarks   = strings.NewReplacer(", ", "-", " ", "-", "/", "-", ".", "-", ":", "-")

	// compactStamp is a date and a time without marks, as in a file's name.
	compactStamp = regexp.MustCompile(`\b(20\d\d)([01]\d)([0-3]\d)[T_]?([0-2]\d)([0-5]\d)([0-5]\d)(\.\d+\b|\.\d+Z|Z|[^.\w]|$)`)
)

// ReadTimed reads a table in which each row has a time: a date and a time of day, in one cell, in two, or in one for each part;
// seconds since 1970; or a spreadsheet's days. Times are in UTC unless they give a zone. A row has more than one if its date can be read
// in two ways. Without a date, they lie on the first day of 1970.
func ReadTimed(name string, data []byte, about ...string) (t *Table, times [][]time.Time, err error) {
	text, err := Text(data, about)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", name, err)
	}
	text = compactStamp.ReplaceAllString(text, "$1-$2-${3}T$4:$5:$6$7")
	// Where blanks separate the cells, only the header shows whether a date and its time are one or two.
	var byLine map[int][]time.Time
	for _, blank := range []string{"0 0", "0"} {
		var rest string
		rest, byLine = takeTimes(text, blank)
		other, otherErr := parse(name, rest, separatorOf(data), false)
		if t == nil || otherErr == nil && other.Header != nil && (blank == "0" && !slices.Contains(other.Rows[0].Cells, "0 0")) {
			t, err = other, otherErr
		}
	}
	if err != nil {
		return nil, nil, err
	}
	columns := t.timeColumns()
	for _, row := range t.Rows {
		found := byLine[row.Line]
		if found == nil {
			found = t.timeFromCells(row, columns)
		}
		if times = append(times, found); found == nil {
			return nil, nil, t.Errorf(row, "there is no date and time, such as 2024-04-09 10:00:01.250")
		}
	}
	return t, times, nil
}

// takeTimes puts zeros in their place.
func takeTimes(text, blank string) (rest string, byLine map[int][]time.Time) {
	lines, byLine := strings.Split(text, "\n"), map[int][]time.Time{}
	for k, line := range lines {
		at := timestamp.FindStringSubmatchIndex(line)
		if at == nil {
			continue
		}
		parts, end, zeros := timestamp.FindStringSubmatch(line), at[1], blank
		if line[end-1] == ' ' {
			end--
		}
		// A comma after the seconds is a decimal mark only if commas separate nothing else.
		if outside := line[:at[0]] + parts[2] + line[end:]; parts[6] != "" && (strings.Contains(parts[5], ".") || !strings.ContainsAny(outside, ";|\t\"") && strings.Contains(text[:max(strings.IndexByte(text, '\n'), 0)]+outside, ",")) {
			parts[6], parts[7], parts[8], end = "", "", "", at[11]
		}
		switch {
		case strings.ContainsAny(parts[2], ",;|\t"):
			zeros = "0" + parts[2] + "0"
		case !strings.Contains(parts[2], " "):
			zeros = "0"
		}
		lines[k], byLine[k+1] = line[:at[0]]+zeros+line[end:], after(parseDate(parts[1]), parseClock(parts[3:]))
	}
	return strings.Join(lines, "\n"), byLine
}

// parseClock takes the matches of clockForms, and gives the seconds since midnight in UTC.
func parseClock(parts []string) float64 {
	number := func(text string) float64 {
		value, _ := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
		return value
	}
	hour := number(parts[0])
	if half := strings.ToLower(strings.TrimSpace(parts[4])); half != "" {
		hour = math.Mod(hour, 12) + map[string]float64{"pm": 12}[half]
	}
	seconds := 3600*hour + 60*number(parts[1]) + number(parts[2]+parts[3])
	if zone := strings.ReplaceAll(parts[5], ":", ""); len(zone) == 5 {
		seconds -= 3600*number(zone[:3]) + 60*number(zone[:1]+zone[3:])
	}
	return seconds
}

// parseDate gives each day that a text may mean.
func parseDate(text string) (days []time.Time) {
	for _, layout := range dateLayouts {
		if day, err := time.Parse(layout, dateMarks.Replace(text)); err == nil && !slices.Contains(days, day) {
			days = append(days, day)
		}
	}
	return days
}

func after(days []time.Time, seconds float64) (times []time.Time) {
	for _, day := range days {
		times = append(times, day.Add(time.Duration(math.Round(1e9*seconds))))
	}
	return times
}
