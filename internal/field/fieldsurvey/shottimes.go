package fieldsurvey

import (
	"cmp"
	"fmt"
	"io/fs"
	"math"
	"slices"
	"sort"
	"time"

	"github.com/terrafwi/terrafwi/internal/format/table"
)

// shotTimes cuts shots out of continuous records.
type shotTimes struct {
	name          string
	before, after float64 // s that are kept around each
	shots         []timedShot
	moments       []moment // in order
	stated        stated   // of the positions

	activity   activity             // in the records, until it has been compared with the times
	bursts     []float64            // s since 1970
	usual      clockMatch           // of the times with those
	nodeClocks map[string]nodeClock // by station
	fastNodes  map[string]float64   // s by which their clocks are ahead
	rough      bool                 // the blows have been timed by their waves
	findings   []string
}

type timedShot struct {
	number, line int
	source       *place  // if the table has positions too
	shift        float64 // s from its time in the table to the blow
	missed       bool    // the records have no blow near that time
}

// moment is a time that a row may mean. A date such as 4/9/2024 gives two, of which the records hold one.
type moment struct {
	at   time.Time
	shot int
}

// timeBefore is what a cut keeps before its shot, if it keeps so many seconds after it.
func timeBefore(after float64) float64 { return min(after/4, 0.5) }

func readShotTimes(fsys fs.FS, group Records, toMap projection) (*shotTimes, error) {
	data, err := readFile(fsys, group.ShotTimes)
	if err != nil {
		return nil, err
	}
	t, times, err := table.ReadTimed(group.ShotTimes, data, slices.Concat([]string{"time"}, aboutShots)...)
	if err != nil {
		return nil, err
	}
	columns, err := namedColumns(t, true)
	if err != nil {
		return nil, err
	}
	g := &GeometryTable{Name: t.Name, columns: columns}
	if err := g.parseRows(t); err != nil {
		return nil, err
	} else if err := g.project(toMap); err != nil {
		return nil, err
	}
	prefix, unplaced := g.prefixFor(sourcePrefix)
	s := &shotTimes{name: group.ShotTimes, after: cmp.Or(group.Duration, 2), stated: g.stated(prefix), activity: activity{}, nodeClocks: map[string]nodeClock{}}
	s.before = timeBefore(s.after)
	for k, row := range g.Rows {
		shot := timedShot{number: cmp.Or(int(row.Numbers[g.shotColumn()]), k+1), line: row.Line}
		if unplaced == nil {
			shot.source = new(row.place(prefix))
		}
		for _, at := range times[k] {
			s.moments = append(s.moments, moment{at, k})
		}
		s.shots = append(s.shots, shot)
	}
	slices.SortStableFunc(s.moments, func(a, b moment) int { return a.at.Compare(b.at) })
	return s, nil
}

// cut returns the parts of a trace that lie around a shot, and before the next.
func (s *shotTimes) cut(t nodeTrace) (parts []nodeTrace) {
	if s.activity != nil && t.Measures == "" {
		s.listen(t)
	}
	fast := s.fastNodes[t.fullName()]
	since := func(k int) float64 {
		return s.moments[k].at.Sub(t.Node.Start).Seconds() + s.shots[s.moments[k].shot].shift + fast
	}
	for k := sort.Search(len(s.moments), func(k int) bool { return since(k)+s.after > 0 }); k < len(s.moments) && since(k)-s.before < t.length(); k++ {
		after := s.after
		if k+1 < len(s.moments) && since(k+1) > since(k) {
			after = min(after, since(k+1)-since(k))
		}
		first := max(int(math.Ceil((since(k)-s.before)/t.Interval-sameTime)), 0)
		end := min(int(math.Ceil((since(k)+after)/t.Interval-sameTime)), len(t.Samples))
		if first >= end {
			continue
		}
		part, shot := t, s.shots[s.moments[k].shot]
		part.Samples, part.Delay = slices.Clone(t.Samples[first:end]), roundTo(float64(first)*t.Interval-since(k), 1e9)
		if part.shot, part.Record, part.SourceStation, part.Source = s.moments[k].shot, shot.number, shot.number, nil; shot.source != nil {
			part.Source, part.SourceDepth = shot.source.position[:], shot.source.depth
		}
		parts = append(parts, part)
	}
	return parts
}

// contradicts reports whether a later part overlaps this one with other samples.
func (t nodeTrace) contradicts(later nodeTrace) bool {
	first := int(math.Round((later.Delay - t.Delay) / t.Interval))
	count := min(len(t.Samples)-first, len(later.Samples))
	return first >= 0 && count > 1 && !slices.Equal(t.Samples[first:][:count], later.Samples[:count])
}

// join puts together the parts that come from successive files. A channel with a gap is left out of that shot.
func (s *shotTimes) join(parts []nodeTrace, log *warnings) (shots [][]nodeTrace, err error) {
	parts = slices.SortedStableFunc(slices.Values(parts), func(a, b nodeTrace) int { return cmp.Compare(a.Delay, b.Delay) })
	joined := make([][]nodeTrace, len(s.shots))
	for _, part := range parts {
		traces := joined[part.shot]
		k := slices.IndexFunc(traces, func(t nodeTrace) bool { return t.sensor() == part.sensor() })
		if k >= 0 && traces[k].contradicts(part) {
			log.add(part.file, "another trace of the same station and channel has other samples at the same time, and only one is used: give each node a name of its own")
		}
		switch {
		case k >= 0 && math.Abs(traces[k].Delay+traces[k].length()-part.Delay) <= part.Interval/2:
			traces[k].Samples = append(traces[k].Samples, part.Samples...)
		case k >= 0 && part.Delay <= 0 && part.Delay+part.length() > traces[k].Delay+traces[k].length():
			traces[k] = part
		case k < 0:
			joined[part.shot] = append(traces, part)
		}
	}
	for k, traces := range joined {
		if s.shots[k].missed {
			log.add(s.name, "no blow is found near the time of shot %d, on line %d, so it is left out", s.shots[k].number, s.shots[k].line)
			continue
		}
		longest := 0.0
		for _, t := range traces {
			longest = max(longest, t.Delay+t.length())
		}
		traces = slices.DeleteFunc(traces, func(t nodeTrace) bool {
			broken := t.Delay > t.Interval || t.Delay+t.length() < 0.9*longest || longest <= 0
			if broken {
				log.add(t.file, "station %q has a gap at shot %d, and is left out of it", t.station(), s.shots[k].number)
			}
			return broken
		})
		if len(traces) > 0 {
			shots = append(shots, traces)
		} else {
			log.add(s.name, "no record holds the time of shot %d, on line %d", s.shots[k].number, s.shots[k].line)
		}
	}
	if shots == nil {
		return nil, fmt.Errorf("%s: no record holds any of its times, the first of which is %s: they count in UTC, unless they give a zone",
			s.name, s.moments[0].at.Format("2006-01-02 15:04:05.000"))
	}
	return shots, nil
}
