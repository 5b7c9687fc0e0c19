package table

import (
	"errors"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/width"
)

var (
	ungrouped = regexp.MustCompile(`^[-+]?(\d+[.,]?\d*|[.,]\d+)([eEdD][-+]?\d+)?$`)
	// One mark before three digits may be a decimal mark or may group thousands.
	twoFaced        = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)
	groupedByCommas = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$`)
	groupedByPoints = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$`)
	groupedByGaps   = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(['’\x{a0}\x{202f}\x{2009}]\d{3})+([.,]\d*)?$`)
	// Spreadsheets can show −1.5 as (1.5) or 1.5-. A whole number in brackets is more often a column's.
	ledgerMinus = regexp.MustCompile(`^(?:\((\d[\d.,]*[.,]\d+)\)|(\d[\d.,]*)-)$`)

	wholeInBrackets = regexp.MustCompile(`^\(\d+\)$`)

	minusSigns = strings.NewReplacer("−", "-", "–", "-")
	toGoSyntax = strings.NewReplacer(",", ".", "d", "e", "D", "e")
	dropGaps   = strings.NewReplacer("'", "", "’", "", "\u00a0", "", "\u202f", "", "\u2009", "")

	errNotNumber = errors.New("is not a number: write it like -1234.5 or 1.2e-3")
	errTooLarge  = errors.New("is too large")
	errTwoFaced  = errors.New("could have a decimal mark or a thousands mark: " +
		"write numbers with a decimal point and no thousands marks")
)

// notation is what a table's unambiguous cells show about its marks. It settles cells such as 1,234.
type notation struct {
	decimalPoint, decimalComma bool
	groupPoint, groupComma     bool
}

func (n *notation) learn(cell string) {
	if n.decimalPoint && isPlain(cell) && strings.Count(cell, ".") < 2 {
		return
	}
	cell = normalise(cell)
	switch {
	case twoFaced.MatchString(cell):
	case ungrouped.MatchString(cell):
		n.decimalPoint = n.decimalPoint || strings.Contains(cell, ".")
		n.decimalComma = n.decimalComma || strings.Contains(cell, ",")
	case groupedByCommas.MatchString(cell):
		n.groupComma, n.decimalPoint = true, true
	case groupedByPoints.MatchString(cell):
		n.groupPoint, n.decimalComma = true, true
	}
}

// parse reads a finite number. Its errors complete a sentence that starts with the cell.
func (n notation) parse(cell string) (float64, error) {
	if !n.decimalComma && isPlain(cell) {
		if value, err := strconv.ParseFloat(cell, 64); err == nil {
			return value, nil
		}
	}
	cell = normalise(cell)
	switch {
	case twoFaced.MatchString(cell):
		comma := strings.Contains(cell, ",")
		switch {
		case comma && n.decimalComma && !n.groupComma, !comma && !n.decimalComma:
		case comma && n.groupComma && !n.decimalComma, !comma && n.groupPoint && !n.decimalPoint:
			cell = cell[:len(cell)-4] + cell[len(cell)-3:]
		default:
			return 0, errTwoFaced
		}
	case ungrouped.MatchString(cell):
	case groupedByCommas.MatchString(cell):
		cell = strings.ReplaceAll(cell, ",", "")
	case groupedByPoints.MatchString(cell):
		cell = strings.ReplaceAll(cell, ".", "")
	default:
		return 0, errNotNumber
	}
	value, err := strconv.ParseFloat(toGoSyntax.Replace(cell), 64)
	if err != nil {
		return 0, errTooLarge
	}
	return value, nil
}

// isNumber reports whether cell is a number in some notation.
func isNumber(cell string) bool {
	_, err := notation{}.parse(cell)
	return !errors.Is(err, errNotNumber)
}

func isPlain(cell string) bool {
	for i := range len(cell) {
		if c := cell[i]; (c < '0' || c > '9') && c != '.' && c != '-' && c != '+' && c != 'e' && c != 'E' {
			return false
		}
	}
	return true
}

// normalise removes the spellings that have one meaning only: wide digits, other minus signs, digit gaps.
func normalise(cell string) string {
	cell = minusSigns.Replace(width.Fold.String(cell))
	if strings.HasSuffix(cell, ")") || strings.HasSuffix(cell, "-") {
		cell = ledgerMinus.ReplaceAllString(cell, "-$1$2")
	}
	if groupedByGaps.MatchString(cell) {
		return dropGaps.Replace(cell)
	}
	return cell
}
