package fieldsurvey

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/stat"
)

// nodeClock is a node's loudness at each of the table's times, when those are moved back by the leap seconds, left, and moved on.
type nodeClock [3][]float64

// listen adds a trace to the activity, and to what is known of its node's clock.
func (s *shotTimes) listen(t nodeTrace) {
	const reach = 1 // s, either way
	start, leap := unixSeconds(t.Node.Start), leapSeconds(s.moments[0].at)
	levels := s.activity.add(start, t.Interval, t.Samples)
	clock := s.nodeClocks[t.fullName()]
	for k := range clock {
		step := func(moment int, later float64) int {
			return int((unixSeconds(s.moments[moment].at) + float64(k-1)*leap + later - start) / activityStep)
		}
		for m := sort.Search(len(s.moments), func(m int) bool { return step(m, -reach) >= 0 }); m < len(s.moments) && step(m, reach) < len(levels); m++ {
			clock[k] = append(clock[k], slices.Max(levels[step(m, -reach):step(m, reach)]))
		}
	}
	s.nodeClocks[t.fullName()] = clock
}

// checkNodeClocks finds the few nodes that keep GPS time among others that keep UTC, or the reverse.
// It takes what has been added to the table's times, and reports whether the records must be cut again.
func (s *shotTimes) checkNodeClocks(shift float64, mend bool) (moved bool) {
	const fewestBlows, louder = 3, 4 // times the power
	leap, fast := leapSeconds(s.moments[0].at), map[string]float64{}
	usual := slices.Index([]float64{-leap, 0, leap}, shift)
	if usual < 0 {
		return false
	}
	for name, clock := range s.nodeClocks {
		loudness := func(k int) float64 {
			if len(clock[k]) < fewestBlows {
				return 0
			}
			return stat.Mean(clock[k], nil)
		}
		best := slices.MaxFunc([]int{0, 1, 2}, func(a, b int) int { return cmp.Compare(loudness(a), loudness(b)) })
		if loudness(usual) > 0 && loudness(best)-loudness(usual) > math.Log(louder) {
			fast[name] = float64(best-usual) * leap
		}
	}
	if 2*len(fast) > len(s.nodeClocks) {
		return false
	}
	for _, name := range slices.Sorted(maps.Keys(fast)) {
		s.findings = append(s.findings, fmt.Sprintf("the clock of station %s is %g s %s, %s; %s", name, math.Abs(fast[name]),
			map[bool]string{true: "fast", false: "slow"}[fast[name] > 0], byLeapSeconds, map[bool]string{true: "it is corrected", false: "mend corrects it"}[mend]))
	}
	if mend {
		s.fastNodes = fast
	}
	return len(s.fastNodes) > 0
}
