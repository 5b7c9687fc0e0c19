package fieldsurvey

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/format/seismic"
)

// scale applies Scale and Feet. Without either, it compares the headers' coordinates with their offsets, which have no scalar.
func (s *Survey) scale(records []*record, mend bool, log *warnings) {
	g := &s.Geometry
	var byCoordinates, byOffsets, count float64
	for _, r := range records {
		if (r.format == seismic.SEGY || r.format == seismic.SU) && *g == (Geometry{Frame: g.Frame}) && r.source != nil && r.offset == nil {
			s.Scalars = true
			for _, c := range r.channels {
				if c.at != nil && c.Offset > 0 {
					byCoordinates, byOffsets, count = byCoordinates+r.source.point().Distance(c.at.point()), byOffsets+c.Offset, count+1
				}
			}
		}
	}
	if power := math.Log10(byOffsets / byCoordinates); math.Abs(power-math.Round(power)) < 0.1 {
		// Some writers scale the offsets as well, so they count only if they give a spread's usual length.
		factor, length := math.Pow(10, math.Round(power)), 2*byCoordinates/count
		if s.OffsetsAgree = factor == 1; !s.OffsetsAgree && math.Abs(math.Log(factor*length/usualLength)) < math.Abs(math.Log(length/usualLength)) {
			s.ProposeScale(factor, "the headers' offsets", mend, func(text string) { log.add("", "%s", text) })
		}
	}
	first, last, scalar := records[0].channels[0], records[0].channels[len(records[0].channels)-1], float64(records[0].header.CoordinateScalar)
	if s.Scalars && scalar > 1 && first.at != nil && last.at != nil {
		if length := first.at.point().Distance(last.at.point()); length > 2*doubtfulOffset && length/scalar/scalar > 2 {
			s.ProposeScale(1/scalar/scalar, fmt.Sprintf("a spread of %.0f km, and a scalar that lacks its minus sign,", length/1e3), mend, func(text string) { log.add("", "%s", text) })
		}
	}
	factors := position{cmp.Or(g.Scale, 1), cmp.Or(g.Scale, 1), 1}
	if g.Feet {
		floats.Scale(MetresPerFoot, factors[:])
	}
	receivers, sources := stationsOf(records)
	for _, station := range slices.Concat(receivers, sources) {
		if station.at != nil {
			floats.Mul(station.at[:], factors[:])
			*station.depth *= factors[2]
		}
	}
}

// usualLength is that of a spread, in metres.
const usualLength = 60

// MetresPerFoot converts positions that are in Feet.
const MetresPerFoot = 0.3048

// ProposeScale says that the coordinates' scalar is wrong, and if asked to mend it, sets the Geometry's Scale.
func (s *Survey) ProposeScale(factor float64, proof string, mend bool, warn func(string)) {
	outcome := fmt.Sprintf("geometry.scale: %g (--scale) corrects that", factor)
	if mend {
		s.Geometry.Scale, s.Scalars, outcome = factor, false, fmt.Sprintf("they are multiplied by %g (geometry.scale: 1, or --scale 1, keeps them)", factor)
	}
	warn(fmt.Sprintf("the coordinate scalar is wrong: %s show that x and y are %g times what they should be; %s", proof, 1/factor, outcome))
}
