package main

import (
	"errors"
	"fmt"
	"math"
)

// figures are a site's scores in per cent, in the order of columns.
type figures [5]float64

// columns have the rounding of the released figures. Its sign is the direction in which a figure gets worse.
var columns = [len(figures{})]struct {
	name     string
	rounding float64
}{{"error", 0.05}, {"lateral error", 0.05}, {"error of the average", 0.05}, {"cover", -0.5}, {"half width", 0.05}}

// released are the scores of release d80ff6c, by seed. It found each body, and no other anomaly.
var released = []figures{
	{2.4, 0.0, 1.0, 100, 3.8},
	{1.3, 0.0, 0.6, 100, 4.5},
	{1.9, 0.0, 0.0, 93, 2.2},
	{2.5, 2.1, 0.5, 100, 5.7},
	{1.2, 0.0, 0.1, 100, 3.5},
	{2.1, 0.0, 0.7, 100, 3.4},
	{1.1, 0.8, 0.3, 100, 7.1},
	{1.5, 0.0, 0.6, 100, 4.5},
	{5.3, 4.5, 0.8, 91, 8.7},
	{6.2, 5.0, 2.3, 81, 7.5},
	{2.1, 0.0, 0.7, 100, 4.9},
	{2.6, 0.0, 0.2, 92, 3.4},
	{2.3, 0.0, 0.1, 92, 2.3},
	{2.3, 1.9, 0.0, 100, 6.5},
	{2.7, 0.0, 1.9, 100, 5.1},
	{3.2, 0.0, 1.5, 100, 5.6},
	{3.8, 3.4, 0.9, 93, 6.4},
	{0.7, 0.0, 0.1, 100, 2.4},
	{6.8, 5.6, 0.1, 93, 10.2},
	{7.2, 4.1, 1.6, 82, 9.0},
}

func (r siteResult) figures() figures {
	s := r.score
	return figures{100 * s.Error, 100 * s.Lateral, 100 * math.Abs(s.Average), 100 * s.Covered, 100 * s.HalfWidth}
}

// passMild asks that each site has an answer with the right number of anomalies, and that the mean of each score is no worse than
// the release's on the same seeds.
func passMild(results []siteResult) error {
	var faults []error
	var now, before figures
	compared := 0.0
	for _, r := range results {
		seed, bodies := r.site.Seed, len(r.site.Bodies)
		if r.answer.Vs30 == nil {
			faults = append(faults, fmt.Errorf("seed %d has no answer", seed))
		}
		if len(r.answer.Anomalies) != bodies {
			faults = append(faults, fmt.Errorf("seed %d has %d anomalies, and its ground %d", seed, len(r.answer.Anomalies), bodies))
		}
		if seed < uint64(len(released)) {
			compared++
			for k, figure := range r.figures() {
				now[k] += figure
				before[k] += released[seed][k]
			}
		}
	}
	if compared == 0 {
		faults = append(faults, fmt.Errorf("the pass mark needs some of the seeds 0 to %d", len(released)-1))
		return errors.Join(faults...)
	}
	for k, column := range columns {
		mean, mark := now[k]/compared, before[k]/compared
		if !((mean-mark)/column.rounding <= 1) {
			faults = append(faults, fmt.Errorf("the mean %s is %.2f %%, and was %.2f %%", column.name, mean, mark))
		}
	}
	return errors.Join(faults...)
}
