package setup

import (
	"cmp"
	"fmt"
	"math"

	"github.com/terrafwi/terrafwi/solver/problem"
)

// rounding is the slack, in metres, allowed where a position should lie on a limit.
const rounding = 1e-9

// between checks that a value lies from lo to hi. NaN never does.
func between(field string, value, lo, hi float64) error {
	if value >= lo && value <= hi {
		return nil
	}
	return problem.Invalid(field, "must be from %g to %g, not %g", lo, hi, value)
}

// positive checks that a value is above zero and finite.
func positive(field string, value float64) error {
	if value > 0 && !math.IsInf(value, 0) {
		return nil
	}
	return problem.Invalid(field, "must be positive, not %g", value)
}

// ordered checks that a range is finite, with its lower limit first.
func ordered(field string, r problem.Range) error {
	if r[0] <= r[1] && !math.IsInf(r[1]-r[0], 0) {
		return nil
	}
	return problem.Invalid(field, "the lower limit must come first, in %v", r)
}

// wide checks that a range's lower limit lies below its upper one.
func wide(field string, r problem.Range) error {
	if r[0] == r[1] {
		return problem.Invalid(field, "the limits must differ, in %v", r)
	}
	return ordered(field, r)
}

// optionalRange checks a range that starts at zero or above, if it is given.
func optionalRange(field string, r problem.Range) error {
	if r == (problem.Range{}) {
		return nil
	}
	return cmp.Or(wide(field, r), between(field, r[0], 0, math.MaxFloat64))
}

// each returns the first error that check finds in a list.
func each[T any](field string, items []T, check func(field string, k int, item T) error) error {
	for k, item := range items {
		if err := check(fmt.Sprintf("%s[%d]", field, k), k, item); err != nil {
			return err
		}
	}
	return nil
}

// oneOf checks that exactly one of several alternatives is given.
func oneOf(field, names string, given ...bool) error {
	count := 0
	for _, g := range given {
		if g {
			count++
		}
	}
	if count != 1 {
		return problem.Invalid(field, "give exactly one of %s", names)
	}
	return nil
}

var axisNames = [3]string{"x", "y", "depth"}

// checkAxis checks that a grid's positions along an axis are finite and increase.
func checkAxis(field string, axis int, positions []float64) error {
	if len(positions) == 0 {
		return problem.Invalid(field, "%s is empty", axisNames[axis])
	}
	for k, position := range positions {
		if math.IsNaN(position) || math.IsInf(position, 0) || (k > 0 && position <= positions[k-1]) {
			return problem.Invalid(field, "%s must increase, but entry %d is %g", axisNames[axis], k, position)
		}
	}
	return nil
}
