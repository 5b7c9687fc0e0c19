package table

import (
	"regexp"
	"strings"
)

var (
	bracketedUnit = regexp.MustCompile(`[(\[（]([^)\]）]*)[)\]）]`)
	trailingUnit  = regexp.MustCompile(`(?:[ _/,]+in)?[ _/,]+((?:mm|cm|km|m|ft|feet|metres|meters|fps|mps|hz)(?:[^a-z].*|s|s-1)?|s[_/]k?m)$`)
	notAWord      = regexp.MustCompile(`[^\pL\d]+`)
)

// Title returns a column's words and its unit, which may be in brackets, at the title's end, or in the row under it. The table must have a header.
func (t *Table) Title(column int) (words, unit string) {
	words = t.Header[column]
	unit = strings.Trim(Row{Cells: t.Units}.Cell(column), "()[]")
	if found := bracketedUnit.FindAllStringSubmatch(words, -1); found != nil {
		unit = found[len(found)-1][1]
		words = bracketedUnit.ReplaceAllString(words, " ")
	} else if found := trailingUnit.FindStringSubmatch(words); found != nil {
		unit = found[1]
		words = strings.TrimSuffix(words, found[0])
	}
	return strings.TrimSpace(notAWord.ReplaceAllString(words, " ")), strings.TrimPrefix(strings.TrimSpace(unit), "-")
}
