package fieldsurvey

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/format/seismic"
	"github.com/terrafwi/terrafwi/internal/format/table"
)

// locate gives every source and receiver its position on the map: from the tables or the options, or else from the headers.
func (s *Survey) locate(fsys fs.FS, records []*record, options Options, log *warnings) error {
	geometry := options.Geometry
	if geometry.Table != "" && geometry.Receivers+geometry.Shots != "" {
		return errors.New("geometry: give either table, or receivers and shots")
	}
	for _, r := range records {
		r.spaceEvenly(log)
	}
	for _, step := range []struct {
		name  string
		about []string
		apply func(*GeometryTable, []*record, *warnings) error
	}{{geometry.Table, []string{"geometry"}, locateAll}, {geometry.Receivers, aboutReceivers, locateReceivers}, {geometry.Shots, aboutShots, locateSources}} {
		if step.name == "" {
			continue
		}
		data, err := readFile(fsys, step.name)
		if err != nil {
			return err
		}
		t, err := table.Read(step.name, data, step.about...)
		if err != nil {
			return err
		} else if slices.Equal(step.about, aboutReceivers) && records[0].header.Node != nil {
			nameStations(t)
		}
		g, err := geometryOf(t, !options.AllOnSurface)
		if err != nil {
			return err
		} else if err := g.project(s.toUTM); err != nil {
			return err
		}
		for _, prefix := range prefixes {
			if s.Foot != 0 && g.columns[prefix+"x"].unit == metresPerUSFoot {
				s.Foot = metresPerUSFoot
			}
		}
		for _, warning := range g.Warnings {
			log.add(step.name, "%s", warning)
		}
		if name := g.unitInDoubt(); name != "" && !geometry.Feet {
			log.add(step.name, "%s names no unit, so it is read in metres, unlike other columns: add the unit to its title", name)
		}
		g.byName = g.sameInAll(records)
		if err := step.apply(g, records, log); err != nil {
			return err
		}
	}
	for _, r := range records {
		if err := r.projectHeaders(s.toUTM); err != nil {
			return fmt.Errorf("%s: %w", r, err)
		}
		r.placeByOffsets(log)
	}
	s.scale(records, options.Mend, log)
	for _, r := range records {
		r.offsetSource()
		headersMatter := geometry.Table == "" && (geometry.Receivers == "" && r.options.Spacing == 0 || geometry.Shots == "" && r.offset == nil)
		if err := r.settleComponents(log); err != nil {
			return err
		}
		if err := r.checkPositions(log); err != nil {
			return fmt.Errorf("%s: %w", r, err)
		}
		for _, doubt := range r.doubts {
			if headersMatter {
				log.add(r.file, "%s (geometry tables override this)", doubt)
			}
		}
	}
	return nil
}

// Offsets, in metres, that hint at or prove a mistake: a hammer is not heard so far.
const (
	doubtfulOffset   = 2e3
	impossibleOffset = 50e3
)

func (r *record) checkPositions(log *warnings) error {
	unplaced := slices.IndexFunc(r.channels, func(c *channel) bool { return c.at == nil })
	const source, receivers = "offset (--offset) or a geometry table of shots", "spacing (--spacing) or a geometry table of receivers"
	switch {
	case r.source == nil && unplaced >= 0:
		return errors.New("no header gives the source's position in units of length, nor the receivers': give " + receivers + ", and " + source)
	case r.source == nil:
		return errors.New("no header gives the source's position in units of length: give " + source)
	case unplaced >= 0:
		return fmt.Errorf("no header gives the position of channel %d in units of length: give %s", r.channels[unplaced].Channel, receivers)
	}
	for _, c := range r.channels {
		if slices.ContainsFunc(c.at[:], func(v float64) bool { return !(math.Abs(v) <= maxCoordinate) }) {
			return fmt.Errorf("channel %d lies at %g, which is on no map: give a geometry table of receivers", c.Channel, *c.at)
		}
		switch offset := r.source.point().Distance(c.at.point()); {
		case !(offset <= impossibleOffset):
			return fmt.Errorf("channel %d lies %.0f km from the source: give sources and receivers in the same map coordinates, or correct a wrong coordinate scalar with geometry.scale (--scale)", c.Channel, offset/1e3)
		case offset > doubtfulOffset:
			log.add(r.file, "receivers lie over %g km from the source: check the units of the coordinates", doubtfulOffset/1e3)
		}
	}
	return nil
}

func (r *record) checkSensors() error {
	seen := map[sensor]int{}
	for _, c := range r.channels {
		if other, taken := seen[c.sensor()]; taken {
			return fmt.Errorf("channels %d and %d have the same position and component: "+
				"give spacing (--spacing) and offset (--offset), or a geometry table of receivers, or drop one", other, c.Channel)
		}
		if seen[c.sensor()] = c.Channel; c.Component == seismic.Strain && (r.options.GaugeLength == 0 || len(r.channels) < 2) {
			return errors.New("a fibre needs its gaugeLength, and two channels or more to show its path")
		}
	}
	return nil
}

func (p position) point() Point { return Point{p[0], p[1]} }

// spaceEvenly replaces the headers' positions of the receivers, and so theirs of the source means nothing.
func (r *record) spaceEvenly(log *warnings) {
	if r.options.Spacing == 0 {
		return
	}
	if r.isShuffled() && len(r.numbers) == r.stations {
		log.add(r.file, "the traces are out of order, so spacing lays them out by their channels' numbers")
		numbers := slices.Sorted(slices.Values(r.numbers))
		for _, c := range r.channels {
			c.rank, _ = slices.BinarySearch(numbers, c.Channel)
		}
		slices.SortFunc(r.channels, byChannel)
	}
	for _, c := range r.channels {
		c.at, c.Offset = &position{float64(c.rank) * r.options.Spacing}, 0
		c.stated = stated{plan: true, typed: true}
	}
	if r.options.ShotTimes == "" {
		r.source = nil
	}
}

// placeByOffsets lays the receivers along x from the source, if the headers give only their distances from it.
func (r *record) placeByOffsets(log *warnings) {
	first := r.channels[0]
	placed := func(c *channel) bool {
		return c.at == nil || first.at == nil || *c.at != *first.at || c.depth != first.depth
	}
	if r.source == nil || slices.ContainsFunc(r.channels, placed) || !slices.ContainsFunc(r.channels, func(c *channel) bool { return c.Offset != first.Offset }) {
		return
	}
	ahead := r.firstAhead()
	for _, c := range r.channels {
		if c.rank < ahead {
			c.Offset = -c.Offset
		}
		c.at = &position{r.source[0] + c.Offset, r.source[1], r.source[2]}
		c.Offset = 0 // so that it does not vouch for the position
	}
	r.doubts = nil
	log.add(r.file, "the headers give only offsets, in whole numbers, so the receivers are laid along x from the source; spacing and offset, or geometry tables, override this")
}

// firstAhead is the rank of the first station past the source, if offsets without signs fall and rise again across a split spread. It is otherwise 0.
func (r *record) firstAhead() int {
	var byRank []float64
	var ranks []int
	for _, c := range r.channels {
		if c.Component == r.channels[0].Component {
			byRank, ranks = append(byRank, c.Offset), append(ranks, c.rank)
		}
	}
	k := floats.MinIdx(byRank)
	falls := slices.IsSortedFunc(byRank[:k+1], func(a, b float64) int { return cmp.Compare(b, a) })
	if k == 0 || k == len(byRank)-1 || byRank[k] < 0 || !falls || !slices.IsSorted(byRank[k:]) {
		return 0
	} else if byRank[k+1] < byRank[k-1] { // the source lies between the nearest two
		return ranks[k+1]
	}
	return ranks[k]
}

// isShuffled reports whether each channel has a number of its own, and those neither rise nor fall through the file.
func (r *record) isShuffled() bool {
	distinct := len(slices.Compact(slices.Sorted(slices.Values(r.numbers)))) == len(r.numbers)
	falling := slices.IsSortedFunc(r.numbers, func(a, b int) int { return b - a })
	return distinct && !falling && !slices.IsSorted(r.numbers)
}

func byChannel(a, b *channel) int { return a.Channel - b.Channel }

// offsetSource puts it before the first station, in line with the last.
func (r *record) offsetSource() {
	first, last := r.channels[0], r.channels[len(r.channels)-1]
	if r.offset == nil || first.at == nil || last.at == nil {
		return
	}
	length, along := first.at.point().Distance(last.at.point()), Point{1, 0}
	back := *r.offset + float64(first.rank)*r.options.Spacing
	if last.rank != first.rank && length > 0 {
		along = Point{(last.at[0] - first.at[0]) / length, (last.at[1] - first.at[1]) / length}
		back = *r.offset + float64(first.rank)*length/float64(last.rank-first.rank) // channels before the first may have been dropped
	}
	r.source = &position{first.at[0] - back*along[0], first.at[1] - back*along[1]}
}
