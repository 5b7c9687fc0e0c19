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

var (
	monthName = `(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*`
	timestamp = regexp.MustCompile(`(?i)(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d\d(?:\d\d)?|\d{4}[-/.:]\d{3}|\d\d?[- ]` + monthName + `[- ]\d\d(?:\d\d)?|` + monthName + ` \d\d?,? \d{4})` +
		`(T|[ _]+|"?[,;|\t] *"?)(\d\d?):(\d\d):(\d\d(?:\.\d+)?)(,\d+)?( ?[ap]m)? ?(z|utc|[-+]\d\d:\d\d|\b[-+]\d{4}\b)?`)
	dateLayouts = []string{"2006-1-2", "2006-002", "2-1-2006", "1-2-2006", "2-1-06", "1-2-06", "2-Jan-2006", "2-Jan-06", "2-January-2006", "Jan-2-2006", "January-2-2006"}
	dateMarks   = strings.NewReplacer(", ", "-", " ", "-", "/", "-", ".", "-", ":", "-")
	timeTitle   = regexp.MustCompile(`time|utc|epoch`)
)

// ReadTimed reads a table in which each row has a date and a time of day, in one cell or two, or else a column called time
// with seconds since 1970 or a spreadsheet's days. Those cells read as 0. Times are in UTC unless they give a zone.
// A row has more than one if its date can be read in two ways.
func ReadTimed(name string, data []byte) (t *Table, times [][]time.Time, err error) {
	text, err := DecodeText(data)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", name, err)
	}
	// Where blanks separate the cells, only the header shows whether a date and its time are one or two.
	var byLine map[int][]time.Time
	for _, blank := range []string{"0 0", "0"} {
		var rest string
		rest, byLine = takeTimes(text, blank)
		other, otherErr := Read(name, []byte(rest))
		if t == nil || otherErr == nil && other.Header != nil && (blank == "0" && !slices.Contains(other.Rows[0].Cells, "0 0")) {
			t, err = other, otherErr
		}
	}
	if err != nil {
		return nil, nil, err
	}
	column := slices.IndexFunc(t.Header, timeTitle.MatchString)
	for _, row := range t.Rows {
		found := byLine[row.Line]
		if value, err := t.Number(row, max(column, 0)); found == nil && err == nil && value > 2e4 && value < 1e10 {
			if value < 1e5 { // days since 30 December 1899
				value = (value - 25569) * 86400
			}
			found = []time.Time{time.UnixMicro(int64(math.Round(1e6 * value))).UTC()}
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
		lines[k], byLine[k+1] = line[:at[0]]+zeros+line[end:], parseTime(parts)
	}
	return strings.Join(lines, "\n"), byLine
}

func parseTime(parts []string) (times []time.Time) {
	number := func(text string) float64 {
		value, _ := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
		return value
	}
	hour := number(parts[3])
	if half := strings.ToLower(strings.TrimSpace(parts[7])); half != "" {
		hour = math.Mod(hour, 12) + map[string]float64{"pm": 12}[half]
	}
	seconds := 3600*hour + 60*number(parts[4]) + number(parts[5]+parts[6])
	if zone := strings.ReplaceAll(parts[8], ":", ""); len(zone) == 5 {
		seconds -= 3600*number(zone[:3]) + 60*number(zone[:1]+zone[3:])
	}
	for _, layout := range dateLayouts {
		day, err := time.Parse(layout, dateMarks.Replace(parts[1]))
		if at := day.Add(time.Duration(math.Round(1e9 * seconds))); err == nil && !slices.Contains(times, at) {
			times = append(times, at)
		}
	}
	return times
}
