package traveltime

import (
	"math"
	"slices"
)

// Section is columns along a line, all of as many slabs. The tops run straight from one column to the next.
type Section struct {
	X, Surface []float64 // m: along the line in rising order, and the elevation
	Columns    []Column
}

// Front is the first wave from a source on the surface.
//
// It is carried down from top to top, along each, and up again. Between two columns its time on a top is taken as linear
// (Asakawa and Kawanaka 1993), which is exact for a head wave on a plane.
type Front struct {
	*Section
	legs   []leg   // each after those that it starts from
	latest [][]int // by top and column: the leg that ends there soonest, or −1
}

// leg is a straight path within one slab. It starts at a share of the way between the ends of two earlier legs.
type leg struct {
	time        float64
	top, column int // where it ends
	slab        int
	from        [2]int
	share       float64
}

// From takes the source's column.
func (s *Section) From(source int) *Front {
	f, tops := &Front{Section: s, legs: []leg{{column: source}}}, len(s.Columns[0].Tops)
	for range tops {
		f.latest = append(f.latest, slices.Repeat([]int{-1}, len(s.X)))
	}
	f.latest[0][source] = 0
	f.along(0)
	for top := 1; top < tops; top++ {
		f.across(top-1, top)
		f.along(top)
	}
	for top := tops - 2; top >= 0; top-- {
		f.across(top+1, top)
		f.along(top)
	}
	return f
}

// Time is that at the surface of a column, in seconds.
func (f *Front) Time(column int) float64 { return f.legs[f.latest[0][column]].time }

func (s *Section) elevation(top, column int) float64 {
	return s.Surface[column] - s.Columns[column].Tops[top]
}

// slowness is the mean of that at a leg's end and those at the two ends that it starts between.
func (f *Front) slowness(l *leg) float64 {
	of := func(column int) float64 { return f.Columns[column].Slownesses[l.slab] }
	return of(l.column)/2 + (of(f.legs[l.from[0]].column)+of(f.legs[l.from[1]].column))/4
}

// way is from a leg's start to its end, along x and up.
func (f *Front) way(l *leg) (dx, dz float64) {
	a, b := &f.legs[l.from[0]], &f.legs[l.from[1]]
	x := f.X[a.column] + l.share*(f.X[b.column]-f.X[a.column])
	z := (1-l.share)*f.elevation(a.top, a.column) + l.share*f.elevation(b.top, b.column)
	return f.X[l.column] - x, f.elevation(l.top, l.column) - z
}

// timed fills in a leg's time.
func (f *Front) timed(l leg) leg {
	dx, dz := f.way(&l)
	l.time = (1-l.share)*f.legs[l.from[0]].time + l.share*f.legs[l.from[1]].time + f.slowness(&l)*math.Sqrt(dx*dx+dz*dz)
	return l
}

func (f *Front) offer(l leg) {
	if known := f.latest[l.top][l.column]; known < 0 || l.time < f.legs[known].time {
		f.latest[l.top][l.column], f.legs = len(f.legs), append(f.legs, l)
	}
}

// along lets the wave run both ways on a top, in the slab below it.
func (f *Front) along(top int) {
	step := func(from, to int) {
		if start := f.latest[top][from]; start >= 0 {
			f.offer(f.timed(leg{top: top, column: to, slab: top, from: [2]int{start, start}}))
		}
	}
	for column := 1; column < len(f.X); column++ {
		step(column-1, column)
	}
	for column := len(f.X) - 1; column > 0; column-- {
		step(column, column-1)
	}
}

// across carries the wave through the slab between two tops.
func (f *Front) across(from, to int) {
	const flattest = 6 // thicknesses that a leg may go sideways: a flatter one hardly differs from a wave along a top
	for column, x := range f.X {
		reach := flattest * math.Abs(f.elevation(to, column)-f.elevation(from, column))
		first, _ := slices.BinarySearch(f.X, x-reach)
		best := leg{time: math.Inf(1)}
		for k := max(first-1, 0); k+1 < len(f.X) && f.X[k] <= x+reach; k++ {
			if l := f.refracted(leg{top: to, column: column, slab: min(from, to), from: [2]int(f.latest[from][k : k+2])}); l.time < best.time {
				best = l
			}
		}
		f.offer(best)
	}
}

// refracted starts a leg where Snell's law holds, or as near to that as it can.
func (f *Front) refracted(l leg) leg {
	a, b := &f.legs[l.from[0]], &f.legs[l.from[1]]
	ex, ez := f.X[b.column]-f.X[a.column], f.elevation(b.top, b.column)-f.elevation(a.top, a.column)
	dx, dz := f.way(&l)
	squared, slowness, delay := ex*ex+ez*ez, f.slowness(&l), b.time-a.time
	if room := slowness*slowness*squared - delay*delay; room > 0 {
		l.share = min(max((dx*ex+dz*ez-math.Abs(dx*ez-dz*ex)*delay/math.Sqrt(room))/squared, 0), 1)
	} else if delay < 0 {
		l.share = 1
	}
	return f.timed(l)
}

// Slopes gives the derivatives of the Time at a column, by each top and each slowness. They are nil in the columns that the wave
// does not pass. By Fermat's principle its path may be held as it is.
func (f *Front) Slopes(column int) []Column {
	slopes := make([]Column, len(f.X))
	at := func(column int) Column {
		if slopes[column].Tops == nil {
			slopes[column] = Column{make([]float64, len(f.latest)), make([]float64, len(f.latest))}
		}
		return slopes[column]
	}
	weights := make([]float64, f.latest[0][column]+1)
	weights[len(weights)-1] = 1
	for k := len(weights) - 1; k > 0; k-- {
		if weights[k] < 1e-9 {
			continue
		}
		l := &f.legs[k]
		dx, dz := f.way(l)
		length := math.Hypot(dx, dz)
		byRise := weights[k] * f.slowness(l) * dz / (length + math.SmallestNonzeroFloat64)
		at(l.column).Tops[l.top] -= byRise
		at(l.column).Slownesses[l.slab] += weights[k] * length / 2
		for n, share := range [2]float64{1 - l.share, l.share} {
			start := &f.legs[l.from[n]]
			weights[l.from[n]] += share * weights[k]
			at(start.column).Tops[start.top] += share * byRise
			at(start.column).Slownesses[l.slab] += weights[k] * length / 4
		}
	}
	return slopes
}
