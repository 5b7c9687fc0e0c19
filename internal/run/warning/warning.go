// Package warning ranks a run's warnings. It goes by their words, since that is all that a stored status has.
package warning

import (
	"cmp"
	"regexp"
	"slices"
)

// Gravity runs from the gravest to the lightest.
type Gravity int

// The gravities. A warning of an unknown kind is a Doubt.
const (
	Doubt      Gravity = iota // something may still be wrong, and would change the result
	Correction                // the records or their positions were changed
	Omission                  // data were not used
	Assumption                // the files left something open
	Gravities
)

var kinds = []struct {
	Gravity
	words *regexp.Regexp
}{
	{Omission, regexp.MustCompile(`left out|passed over|not stacked`)},
	{Doubt, regexp.MustCompile(`\b(check|may be|doubtful|if so|but kept|still used|taken as flat)\b`)},
	{Correction, regexp.MustCompile(`is corrected|are exchanged|is moved|turned round|is shifted|are (converted|multiplied|divided)`)},
	{Assumption, regexp.MustCompile(`\b(is|are) (taken|read|matched|joined|ignored|not applied|not rotated)\b|resampled|subtracted|lays them out`)},
}

// Of is the gravity of a warning.
func Of(text string) Gravity {
	for _, kind := range kinds {
		if kind.words.MatchString(text) {
			return kind.Gravity
		}
	}
	return Doubt
}

// GravestFirst keeps the order among warnings of one gravity.
func GravestFirst(warnings []string) []string {
	return slices.SortedStableFunc(slices.Values(warnings), func(a, b string) int { return cmp.Compare(Of(a), Of(b)) })
}
