package report

// evenly picks at most so many of count indices, with the first and the last.
func evenly(count, most int) []int {
	picked := make([]int, min(count, most))
	for k := 1; k < len(picked); k++ {
		picked[k] = k * (count - 1) / (len(picked) - 1)
	}
	return picked
}
