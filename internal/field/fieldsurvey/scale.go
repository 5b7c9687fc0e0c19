package fieldsurvey

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/format/seismic"
)

// MetresPerFoot converts positions that are in Feet.
const MetresPerFoot = 0.3048

// metresPerUSFoot is two parts in a million more, which is a metre or so on a State Plane grid.
const metresPerUSFoot = 1200.0 / 3937

// stated says which lengths of a station came with their unit, and so are beyond Feet and the audit's doubt.
// A header's metres do not count, since recorders and converters write that unless they are told otherwise.
type stated struct {
	plan, elevation, depth bool
	typed                  bool // as a spacing, which has no scalar for Scale to correct
}

func statedInHeader(file *seismic.File) stated {
	chosen := file.UnitLength != 1
	return stated{plan: chosen, elevation: chosen, depth: chosen}
}

// scale applies Scale and Feet. Without either, it checks the headers' coordinate scalar.
func (s *Survey) scale(records []*record, mend bool, log *warnings) {
	if s.Geometry == (Geometry{Frame: s.Geometry.Frame, EPSG: s.Geometry.EPSG}) {
		s.checkScalar(records, mend, func(text string) { log.add("", "%s", text) })
	}
	g := s.Geometry
	unit := func(isStated bool) float64 {
		if g.Feet && !isStated {
			return MetresPerFoot
		}
		return 1
	}
	receivers, sources := stationsOf(records)
	for _, station := range slices.Concat(receivers, sources) {
		if station.at == nil {
			continue
		}
		if g.Feet && station.stated.plan {
			log.add("", "geometry.feet (--feet) is not applied to lengths that have a unit of their own, as spacing and offset have in metres")
		}
		if station.stated.typed {
			if cmp.Or(g.Scale, 1) != 1 {
				log.add("", "geometry.scale (--scale) is not applied to spacing and offset, which are in metres")
			}
			continue
		}
		plan := cmp.Or(g.Scale, 1) * unit(station.stated.plan)
		station.at[0] *= plan
		station.at[1] *= plan
		station.at[2] *= unit(station.stated.elevation)
		*station.depth *= unit(station.stated.depth)
	}
	s.UnitStated = slices.ContainsFunc(receivers, func(r station) bool { return r.stated.plan })
}

const (
	// usualLength is that of 24 geophones 2 to 3 m apart, in metres. Of two readings a power of ten apart, the nearer to it is taken.
	usualLength = 60
	// powerTolerance is in log₁₀. Offsets are whole numbers and may run along a slope, so they match only to a quarter or so.
	powerTolerance = 0.1
	// shortestSpread is in metres. A reading of the scalar that gives less is no cure.
	shortestSpread = 2
)

// checkScalar compares the coordinates in SEG-Y and SU headers with their offsets, which have no scalar, and with any survey's size.
func (s *Survey) checkScalar(records []*record, mend bool, warn func(string)) {
	var byCoordinates, byOffsets, count float64
	for _, r := range records {
		if r.format != seismic.SEGY && r.format != seismic.SU || r.source == nil || r.offset != nil {
			continue
		}
		s.Scalars = true
		for _, c := range r.channels {
			if c.at != nil && c.Offset != 0 {
				byCoordinates += r.source.point().Distance(c.at.point())
				byOffsets += math.Abs(c.Offset)
				count++
			}
		}
	}
	if power := math.Log10(byOffsets / byCoordinates); math.Abs(power-math.Round(power)) < powerTolerance {
		factor := math.Pow(10, math.Round(power))
		s.OffsetsAgree = factor == 1
		// Some writers scale the offsets as well, so they count only if they give a more usual length.
		length := 2 * byCoordinates / count
		if math.Abs(math.Log(factor*length/usualLength)) < math.Abs(math.Log(length/usualLength)) {
			s.ProposeScale(factor, "the headers' offsets", mend, warn)
		}
	}
	// A scalar multiplies if it is positive and divides if not, so a lost sign errs by its square.
	scalar, length := float64(records[0].header.CoordinateScalar), records[0].spreadLength()
	if s.Scalars && scalar > 1 && length > 2*doubtfulOffset && length/scalar/scalar > shortestSpread {
		s.ProposeScale(1/scalar/scalar, fmt.Sprintf("a spread of %.0f km, and a scalar that lacks its minus sign,", length/1e3), mend, warn)
	}
}

// spreadLength is the diagonal of the box around the receivers that have a position.
func (r *record) spreadLength() float64 {
	var points []Point
	for _, c := range r.channels {
		if c.at != nil {
			points = append(points, c.at.point())
		}
	}
	if points == nil {
		return 0
	}
	return math.Hypot(Frame{Azimuth: keepAxes}.extent(points))
}

// ProposeScale says that the coordinates' scalar is wrong, and if asked to mend it, sets the Geometry's Scale.
func (s *Survey) ProposeScale(factor float64, proof string, mend bool, warn func(string)) {
	outcome := fmt.Sprintf("geometry.scale: %g (--scale) corrects that", factor)
	if mend {
		s.Geometry.Scale = factor
		s.Scalars = false
		outcome = fmt.Sprintf("they are multiplied by %g (geometry.scale: 1, or --scale 1, keeps them)", factor)
	}
	warn(fmt.Sprintf("the coordinate scalar is wrong: %s show that x and y are %g times what they should be; %s", proof, 1/factor, outcome))
}
