package fieldsurvey

import (
	"fmt"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/fibre"
	"github.com/terrafwi/terrafwi/internal/field/terrain"
)

const ignoredDepths = "depths and directions are ignored, as a spec with a model of its own has them only if its records give blow"

// station is a source or a channel.
type station struct {
	at     *position
	depth  *float64
	stated stated
}

func stationsOf(records []*record) (receivers, sources []station) {
	for _, r := range records {
		sources = append(sources, station{r.source, &r.depth, r.stated})
		for _, c := range r.channels {
			receivers = append(receivers, station{c.at, &c.depth, c.stated})
		}
	}
	return receivers, sources
}

func placesOf(stations []station) (places []Point) {
	for _, s := range stations {
		places = append(places, s.at.point())
	}
	return places
}

// findHeights settles the surface, and the depth of each station under it. The given elevations may be nil.
func (s *Survey) findHeights(records []*record, given *elevations, options Options, log *warnings) (err error) {
	receivers, sources := stationsOf(records)
	all, t := slices.Concat(receivers, sources), options.Topography
	var surface terrain.Terrain
	if given != nil {
		if surface, err = given.under(all, s.Frame, s.Tie != nil); err != nil {
			return err
		}
	}
	if !options.AllOnSurface {
		findBoreholes(all, surface, log)
	}
	for _, source := range sources {
		if options.AllOnSurface && *source.depth != 0 {
			*source.depth = 0
			log.add("", ignoredDepths)
		}
	}
	if t == nil {
		warnOfRelief(all, log)
		return nil
	}
	if surface == nil {
		if surface, err = throughStations(receivers, sources); err != nil || surface == nil {
			return err
		}
	}
	frame := s.Frame // as it is in the stations' coordinates, before any tie
	s.Flat = t.Flat
	s.Elevation = func(x, y float64) float64 {
		elevation, _ := surface(frame.Map(Point{x, y}))
		return elevation
	}
	return nil
}

// findBoreholes takes stations that lie above one another to be buried. Their third coordinate is then their own
// elevation, or else their depth.
func findBoreholes(all []station, surface terrain.Terrain, log *warnings) {
	const fewestLevels = 3
	levels := map[Point]map[float64]bool{}
	plan := func(s station) Point { return Point{roundTo(s.at[0], 1e2), roundTo(s.at[1], 1e2)} }
	for _, s := range all {
		if levels[plan(s)] == nil {
			levels[plan(s)] = map[float64]bool{}
		}
		levels[plan(s)][roundTo(s.at[2], 5)] = true
	}
	inHole := func(s station) bool { return len(levels[plan(s)]) >= fewestLevels && *s.depth == 0 }
	collar := 0.0
	if k := slices.IndexFunc(all, func(s station) bool { return !inHole(s) }); k >= 0 {
		collar = all[k].at[2]
	}
	for _, s := range slices.DeleteFunc(slices.Clone(all), func(s station) bool { return !inHole(s) }) {
		top := collar
		if surface != nil && collar != 0 {
			top, _ = surface(s.at[0], s.at[1])
		}
		*s.depth, s.at[2] = roundTo(math.Abs(top-s.at[2]), 1e6), top
		log.add("", "stations that lie above one another are taken to be in a borehole whose top is at %.2f m (a column called depth overrides this)", top)
	}
}

// throughStations is nil if all the elevations are zero. A source counts only away from the receivers,
// since a plate and a geophone beside it are seldom levelled alike.
func throughStations(receivers, sources []station) (terrain.Terrain, error) {
	var points [][3]float64
	var places []Trace
	seen := map[Point]bool{}
	for _, s := range receivers {
		if at := s.at.point(); !seen[at] {
			seen[at] = true
			points = append(points, *s.at)
			places = append(places, Trace{At: at})
		}
	}
	if !slices.ContainsFunc(points, func(p [3]float64) bool { return p[2] != 0 }) {
		return nil, nil
	}
	if slices.ContainsFunc(sources, func(s station) bool { return s.at[2] != 0 }) { // or else only the receivers were levelled
		const widestGap = 5 // m
		beside := slices.Min(append(nearestGaps(places), widestGap)) / 3
		for _, s := range sources {
			if !slices.ContainsFunc(points, func(p [3]float64) bool { return s.at.point().Distance(Point(p[:2])) < beside }) {
				points = append(points, *s.at)
			}
		}
	}
	surface, err := terrain.FromPoints(points)
	if err != nil {
		return nil, fmt.Errorf("the stations' elevations: %w", err)
	}
	return surface, nil
}

// warnOfRelief does so over a quarter of a metre. That is a twentieth of a 5 m wavelength, about the shortest that hammer surveys fit.
func warnOfRelief(all []station, log *warnings) {
	const tolerated = 0.25 // m
	low, high := math.Inf(1), math.Inf(-1)
	for _, s := range all {
		low, high = min(low, s.at[2]), max(high, s.at[2])
	}
	if high-low > tolerated {
		log.add("", "elevations run from %.2f to %.2f m, but the ground is taken as flat (topography follows them): "+
			"the model will absorb the error, most of all at wavelengths below %.0f m", low, high, 10*(high-low))
	}
}

// Surface is the elevation that the waves follow: zero everywhere if the ground is taken as flat.
func (s *Survey) Surface(x, y float64) float64 {
	if s.Elevation == nil || s.Flat {
		return 0
	}
	return s.Elevation(x, y)
}

// Path is the distance between two places along the surface, in metres.
func (s *Survey) Path(from, to Point) float64 {
	const pieces = 32
	if s.Elevation == nil || s.Flat {
		return from.Distance(to)
	}
	return fibre.Lay([][3]float64{{from[0], from[1]}, {to[0], to[1]}}, s.Surface, from.Distance(to)/pieces+1e-9).Distance(1)
}

// Offset is the distance that a wave takes from a shot to a trace: along the surface, and down.
func (s *Survey) Offset(shot *Shot, t Trace) float64 {
	return math.Hypot(s.Path(shot.Source, t.At), t.Depth-shot.Depth)
}

// layFibre gives each channel of a fibre its gauge. The cable is taken to run straight on beyond its first and its last.
func (r *record) layFibre(s *Survey) {
	length := r.options.GaugeLength
	if length == 0 {
		return
	}
	if r.isShuffled() {
		slices.SortFunc(r.channels, byChannel)
	}
	var path [][3]float64
	for _, c := range r.channels {
		at := s.Frame.place(c.at)
		path = append(path, [3]float64{at[0], at[1], c.depth})
	}
	beyond := func(end, inner [3]float64) [3]float64 {
		factor := length / math.Hypot(math.Hypot(end[0]-inner[0], end[1]-inner[1]), end[2]-inner[2])
		return [3]float64{end[0] + factor*(end[0]-inner[0]), end[1] + factor*(end[1]-inner[1]), max(end[2]+factor*(end[2]-inner[2]), 0)}
	}
	last := len(path) - 1
	cable := fibre.Lay(slices.Concat([][3]float64{beyond(path[0], path[1])}, path, [][3]float64{beyond(path[last], path[last-1])}), s.Surface, length/8)
	for k, c := range r.channels {
		c.gauge = cable.Gauge(cable.Distance(k+1), length)
	}
	r.channels = slices.DeleteFunc(r.channels, func(c *channel) bool { return c.gauge == nil }) // it reaches out of its borehole
}
