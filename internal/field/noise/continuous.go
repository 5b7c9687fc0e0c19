package noise

import (
	"cmp"
	"iter"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/format/seismic"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// cursor reads one channel forward in time. It holds little more than a window.
type cursor struct {
	interval float64
	next     func() (seismic.Piece, bool)
	stop     func()
	err      error

	samples []float64 // without a gap
	start   time.Time
	ahead   *seismic.Piece // has been read, and does not continue them
}

func (f *folder) newCursor(c *channel) *cursor {
	slices.SortStableFunc(c.files, func(a, b stretch) int { return a.start.Compare(b.start) })
	u := &cursor{interval: c.interval}
	wanted := func(n *seismic.Node) bool {
		return n.Network == c.network && n.Station == c.station && n.Sensor == c.sensor
	}
	u.next, u.stop = iter.Pull(func(yield func(seismic.Piece) bool) {
		more := true
		for k := 0; k < len(c.files) && more && u.err == nil; k++ {
			u.err = f.pieces(c.files[k].file, wanted, func(p seismic.Piece) (bool, error) {
				if p.Reversed {
					floats.Scale(-1, p.Samples)
				}
				more = p.Samples == nil || math.Abs(p.Interval/c.interval-1) > 1e-4 || yield(p)
				return more, nil
			})
		}
	})
	return u
}

func (u *cursor) peek() *seismic.Piece {
	if u.ahead == nil {
		if piece, more := u.next(); more {
			u.ahead = &piece
		}
	}
	return u.ahead
}

// skipTo drops what lies before a time. It is false if nothing is left.
func (u *cursor) skipTo(from time.Time) bool {
	for {
		early := min(max(from.Sub(u.start).Seconds()/u.interval, 0), float64(len(u.samples)))
		count := int(math.Round(early))
		u.samples, u.start = slices.Delete(u.samples, 0, count), u.start.Add(seconds(float64(count)*u.interval))
		if len(u.samples) > 0 || u.peek() == nil {
			return len(u.samples) > 0
		}
		u.samples, u.start, u.ahead = append(u.samples, u.ahead.Samples...), u.ahead.Node.Start, nil
	}
}

// segment has no samples unless the channel covers a whole window.
func (u *cursor) segment(from time.Time, duration float64) segment {
	count := int(math.Round(duration / u.interval))
	if !u.skipTo(from) || u.start.Sub(from).Seconds() > u.interval {
		return segment{}
	}
	for len(u.samples) < count && u.peek() != nil {
		late := u.ahead.Node.Start.Sub(u.start).Seconds()/u.interval - float64(len(u.samples))
		if late > 0.5 {
			break
		}
		repeated := int(min(math.Round(-late), float64(len(u.ahead.Samples)))) // where files overlap
		u.samples, u.ahead = append(u.samples, u.ahead.Samples[max(repeated, 0):]...), nil
	}
	if len(u.samples) < count {
		return segment{}
	}
	return segment{u.samples[:count], u.start.Sub(from).Seconds()}
}

// continuousWindows goes through all the channels together.
func (f *folder) continuousWindows(use func(window)) (err error) {
	cursors := make([][3]*cursor, len(f.stations))
	var longest []float64
	for n, s := range f.stations {
		longest = append(longest, s.channels[0].longest)
		for k, c := range s.channels {
			if c != nil {
				u := f.newCursor(c)
				defer func() { u.stop(); err = cmp.Or(err, u.err) }()
				cursors[n][k] = u
			}
		}
	}
	w := window{duration: min(math.Floor(stats.Median(longest)-staggered), longestWindow), stations: make([][3]segment, len(f.stations))}
	for from, more := nextStart(cursors, time.Time{}); more && w.duration >= shortestWindow; from, more = nextStart(cursors, from.Add(seconds(w.duration))) {
		for n := range cursors {
			for k, u := range cursors[n] {
				if u != nil {
					w.stations[n][k] = u.segment(from, w.duration)
				}
			}
		}
		use(w)
	}
	return nil
}

// staggered is how much later than the first a channel may start, in seconds, for a window to wait for it.
const staggered = 1

// nextStart passes over a gap that all the vertical channels share.
func nextStart(cursors [][3]*cursor, from time.Time) (start time.Time, more bool) {
	var starts []time.Time
	for _, channels := range cursors {
		if channels[0].skipTo(from) {
			starts = append(starts, channels[0].start)
		}
	}
	slices.SortFunc(starts, time.Time.Compare)
	for _, next := range starts {
		if next.Sub(starts[0]).Seconds() < staggered {
			start = next
		}
	}
	return start, starts != nil
}
