package resample

// Evenly picks at most so many of count indices, with the first and the last.
func Evenly(count, most int) []int {
	picked := make([]int, min(count, most))
	for k := 1; k < len(picked); k++ {
		picked[k] = k * (count - 1) / (len(picked) - 1)
	}
	return picked
}
