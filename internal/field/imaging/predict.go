package imaging

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/layered"
)

// nudge is the change in a logarithm by which the cheap parts of a derivative are taken as differences.
const nudge = 1e-6

// predictor computes a model's spectra at the traces, and their derivatives by its variables.
//
// Each knot has a column of flat layers. A trace blends the columns along its straight path, with each one's phase
// moved to that of the path's mean wavenumber k̄:
//
//	u = (√A/Ā)·Σ wⱼ·Gⱼ(r)·exp(i(kⱼ − k̄)r),   k̄ = Σ wⱼ·kⱼ.
//
// For small variations the sum is the response of the path's mean ground, in every mode. For large ones it still gets
// the strongest wave's travel time right. That wave's size follows its excitation A at the two ends, not the path's
// geometric mean Ā; the source's end drops out with the blow. Scattering is left to the 3D inversion.
type predictor struct {
	*spectra
	columns    []layered.Ground
	directions [][]layered.Direction // by column, for the variables that act everywhere
	factors    [][][2]int            // by column: the place of each of its factors, and of the variable that it acts like
	paths      [][]share             // by trace
	ends       [][]share             // by station
	rough      bool
	workspace  *layered.Workspace
}

func (s *spectra) predictor(m *Model, variables []variable, rough bool) *predictor {
	count := m.columns()
	p := &predictor{spectra: s, directions: make([][]layered.Direction, count), factors: make([][][2]int, count), paths: s.paths(*m), rough: rough}
	for _, station := range s.stations {
		p.ends = append(p.ends, s.scales.around(*m, station.at))
	}
	for knot := range count {
		here := []share{{knot, 1}}
		p.columns = append(p.columns, s.scales.unrolled(s.scales.column(*m, here)))
		for place, v := range variables {
			switch value := *v.value; v.knot {
			case -1:
				*v.value *= math.Exp(nudge)
				p.directions[knot] = append(p.directions[knot], p.columns[knot].Towards(s.scales.unrolled(s.scales.column(*m, here)), nudge))
				*v.value = value
			case knot:
				p.factors[knot] = append(p.factors[knot], [2]int{place, v.like})
			}
		}
	}
	return p
}

// paths gives each knot's share in the line from each trace's source to its receiver.
func (s *spectra) paths(m Model) [][]share {
	const points = 24
	if m.columns() == 1 {
		return slices.Repeat([][]share{{{0, 1}}}, len(s.traces))
	}
	paths, sums := make([][]share, len(s.traces)), make([]float64, m.columns())
	for _, g := range s.gathers {
		for n := g.first; n < g.end; n++ {
			clear(sums)
			for k := range points {
				along, to := (float64(k)+0.5)/points, s.traces[n].At
				for _, part := range s.scales.around(m, fieldsurvey.Point{g.Source[0] + along*(to[0]-g.Source[0]), g.Source[1] + along*(to[1]-g.Source[1])}) {
					sums[part.knot] += part.weight / points
				}
			}
			for knot, weight := range sums {
				if weight > 0 {
					paths[n] = append(paths[n], share{knot, weight})
				}
			}
		}
	}
	return paths
}

// predict fills in one frequency's values by trace, and any derivatives by variable and trace.
func (p *predictor) predict(frequency int, values []complex128, derivatives [][]complex128) {
	responses, transform := make([][]layered.Response, len(p.columns)), p.transforms[frequency][0]
	if p.rough {
		transform = p.transforms[frequency][1]
	}
	for knot, column := range p.columns {
		responses[knot] = transform.Respond(p.workspace, column, p.directions[knot])
	}
	for _, row := range derivatives {
		clear(row)
	}
	turns := make([]complex128, len(p.columns))
	for n, t := range p.traces {
		var mean, size float64
		for _, s := range p.paths[n] {
			mean, size = mean+s.weight*responses[s.knot][0].Waves[t.wave].Wavenumber, size-s.weight*responses[s.knot][0].Waves[t.wave].Excitation
		}
		for _, s := range p.ends[t.station] {
			size += s.weight * responses[s.knot][0].Waves[t.wave].Excitation / 2
		}
		values[n] = 0
		for _, s := range p.paths[n] {
			turns[s.knot] = cmplx.Rect(s.weight*math.Exp(size), (responses[s.knot][0].Waves[t.wave].Wavenumber-mean)*t.offset)
			values[n] += turns[s.knot] * responses[s.knot][0].Motion[t.reading]
		}
		// add takes the value's derivatives by a column's motion, wavenumber and excitation.
		add := func(knot int, byMotion, byWavenumber, byExcitation complex128) {
			slope := func(place int) complex128 {
				r := &responses[knot][place+1]
				return byMotion*r.Motion[t.reading] + scaled(r.Waves[t.wave].Wavenumber, byWavenumber) + scaled(r.Waves[t.wave].Excitation, byExcitation)
			}
			for place := range p.directions[knot] {
				derivatives[place][n] += slope(place)
			}
			for _, factor := range p.factors[knot] {
				derivatives[factor[0]][n] += slope(factor[1])
			}
		}
		for _, s := range p.paths[n] {
			part, turn := scaled(s.weight, values[n]), turns[s.knot]
			add(s.knot, turn, complex(0, t.offset)*(turn*responses[s.knot][0].Motion[t.reading]-part), -part)
		}
		for _, s := range p.ends[t.station] {
			add(s.knot, 0, 0, scaled(s.weight/2, values[n]))
		}
	}
}
