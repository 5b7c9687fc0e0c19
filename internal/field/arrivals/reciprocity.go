package arrivals

import (
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// Shots splits picks by their source.
func Shots(picks []Pick) (shots [][]Pick) {
	for first, end := 0, 0; first < len(picks); first = end {
		for end < len(picks) && picks[end].Source == picks[first].Source {
			end++
		}
		shots = append(shots, picks[first:end])
	}
	return shots
}

// timeAt carries a shot's two nearest picks on to a place, if they are within some metres of it.
func timeAt(shot []Pick, at fieldsurvey.Point, within float64) (_ Pick, found bool) {
	offset, near := shot[0].Source.Distance(at), [2]*Pick{}
	for k := range shot {
		switch p := &shot[k]; {
		case p.At.Distance(at) > min(within, offset/2):
		case near[0] == nil || p.At.Distance(at) < near[0].At.Distance(at):
			near = [2]*Pick{p, near[0]}
		case near[1] == nil || p.At.Distance(at) < near[1].At.Distance(at):
			near[1] = p
		}
	}
	if near[1] == nil || math.Abs(near[1].Offset()-near[0].Offset()) < math.Abs(offset-near[0].Offset())/2 {
		return Pick{}, false
	}
	share := (offset - near[0].Offset()) / (near[1].Offset() - near[0].Offset())
	return Pick{shot[0].Source, at, near[0].Time + share*(near[1].Time-near[0].Time), max(near[0].Error, near[1].Error)}, true
}

// checked compares the time from each shot to another with that on the way back, and sets the Reciprocity. It returns the picks
// without those that differ by more than their errors and the shots' triggers allow. The user's own are all kept.
func (p *Picks) checked(spacing float64) []Pick {
	const (
		reach, beyondDoubt = 2.1, 3 // spacings; standard deviations
		mostShots          = 400
	)
	type exchange struct {
		shots [2]int
		times [2]Pick
	}
	var exchanges []exchange
	shots := stats.Evenly(Shots(p.All), mostShots)
	late := make([][]float64, len(shots))
	for a := range shots {
		for b := range a {
			there, hasThere := timeAt(shots[a], shots[b][0].Source, reach*spacing)
			if back, hasBack := timeAt(shots[b], shots[a][0].Source, reach*spacing); hasThere && hasBack {
				exchanges = append(exchanges, exchange{[2]int{a, b}, [2]Pick{there, back}})
				late[a], late[b] = append(late[a], there.Time-back.Time), append(late[b], back.Time-there.Time)
			}
		}
	}
	trigger := func(shot int) float64 { // only three others can outvote one
		if len(late[shot]) < 3 {
			return 0
		}
		return stats.Median(late[shot])
	}
	kept, squares := slices.Clone(p.All), 0.0
	for _, e := range exchanges {
		difference := e.times[0].Time - e.times[1].Time
		unexplained := difference - trigger(e.shots[0]) + trigger(e.shots[1])
		if p.Given || min(math.Abs(difference), math.Abs(unexplained)) < beyondDoubt*math.Hypot(e.times[0].Error, e.times[1].Error) {
			squares, p.Pairs = squares+difference*difference, p.Pairs+1
			continue
		}
		for _, wrong := range e.times {
			kept = slices.DeleteFunc(kept, func(k Pick) bool { return k.Source == wrong.Source && k.At.Distance(wrong.At) <= reach*spacing })
		}
	}
	p.Reciprocity = math.Sqrt(squares / float64(max(p.Pairs, 1)))
	return kept
}
