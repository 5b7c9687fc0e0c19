package table

import (
	"math"
	"regexp"
	"strings"
)

// separators are listed by precedence. A space stands for any run of spaces and tabs.
const separators = ";|\t, "

// sampleSize is how many lines, from the end of a table, are examined to find its layout.
const sampleSize = 64

type line struct {
	number int
	text   string
}

// detectSeparator lets each line vote for the separator that leaves the fewest cells that are not numbers.
// A vote weighs the line's share of numbers, so that titles count for little.
func detectSeparator(lines []line) byte {
	var votes [len(separators)]float64
	for _, l := range lines[max(0, len(lines)-sampleSize):] {
		choice, fewest, weight := 0, math.MaxInt, 0.0
		for i := range len(separators) {
			cells := split(l.text[:min(len(l.text), 4096)], separators[i])
			numbers, words := countCells(cells)
			if len(cells) > 1 && numbers > 0 && words < fewest {
				choice, fewest, weight = i, words, float64(numbers)/float64(numbers+words)
			}
		}
		votes[choice] += weight
	}
	best := 0
	for i, vote := range votes {
		if vote > votes[best] {
			best = i
		}
	}
	if votes[best] == 0 {
		last := lines[len(lines)-1].text
		if i := strings.IndexAny(last, strings.TrimSuffix(separators, " ")); i >= 0 {
			return last[i]
		}
	}
	return separators[best]
}

func countCells(cells []string) (numbers, words int) {
	for _, cell := range cells {
		switch {
		case isDatum(cell):
			numbers++
		case cell != "":
			words++
		}
	}
	return numbers, words
}

// split returns a line's cells, trimmed and unquoted, without the empty ones at the end.
// encoding/csv has no separator for runs of blanks, and cannot skip the spaces before a quote but keep empty
// cells between tabs.
func split(text string, separator byte) []string {
	ends, padding := string(separator), " \t"
	switch separator {
	case ' ':
		ends = " \t"
	case '\t':
		padding = " "
	}
	var cells []string
	for text != "" {
		text = strings.TrimLeft(text, padding)
		var quoted string
		quoted, text = cutQuoted(text)
		end := strings.IndexAny(text, ends)
		if end < 0 {
			end = len(text)
		}
		cells = append(cells, strings.TrimSpace(quoted+text[:end]))
		text = text[min(end+1, len(text)):]
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// cutQuoted cuts off the quoted string that text starts with, if any. Two quotes inside it stand for one.
func cutQuoted(text string) (quoted, rest string) {
	if !strings.HasPrefix(text, `"`) {
		return "", text
	}
	for i := 1; i < len(text); i++ {
		if text[i] != '"' {
			continue
		}
		if !strings.HasPrefix(text[i+1:], `"`) {
			return strings.ReplaceAll(text[1:i], `""`, `"`), text[i+1:]
		}
		i++
	}
	return "", text
}

var (
	opensQuote  = regexp.MustCompile(`(^|[;|\t, ])"([^"]|"")*$`)
	closesQuote = regexp.MustCompile(`^([^"]|"")*"($|[;|\t, ])`)
)

// continuedLines counts those after the first that belong to its row, because a quoted cell holds line breaks.
// A lone quote, as for inches, opens none.
func continuedLines(lines []string) int {
	const mostLines = 32
	quotes := strings.Count(lines[0], `"`)
	if quotes%2 == 0 || !opensQuote.MatchString(lines[0]) {
		return 0
	}
	for k := 1; k < min(len(lines), mostLines); k++ {
		if quotes += strings.Count(lines[k], `"`); quotes%2 == 0 {
			if closesQuote.MatchString(lines[k]) {
				return k
			}
			break
		}
	}
	return 0
}
