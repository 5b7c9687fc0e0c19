package engine

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/field/layered"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/solves"
	"github.com/terrafwi/terrafwi/internal/stats"
)

// tables hold the fields of some loads in flat layers, at one frequency. One serves every force at its depth.
type tables struct {
	step    float64 // m, from one offset to the next
	byDepth map[float64][][]layered.Harmonics
}

// newTables is for points in an area that lie some metres apart, and at some depths.
func (e flatSurvey) newTables(f int, profile ground.Profile, area [2]stats.Range, apart float64, depths []float64) tables {
	const perWavelength, blurred = 16, 5 // the second is in points: the field of a force then has nothing finer than they can hold
	sampling := e.sampling(f, profile)
	sampling.Rough = true
	t := tables{min(sampling.Slowest/sampling.Frequency/perWavelength, apart/2), map[float64][][]layered.Harmonics{}}
	horizontal, farthest := map[float64]bool{}, 0.0
	for _, force := range slices.Concat(slices.Concat(e.sources, e.sensors)...) {
		horizontal[force.At[2]] = horizontal[force.At[2]] || isHorizontal(force)
		farthest = max(farthest, math.Hypot(max(force.At[0]-area[0][0], area[0][1]-force.At[0]), max(force.At[1]-area[1][0], area[1][1]-force.At[1])))
	}
	count := int(farthest/t.step) + 3
	interior := layered.NewInterior(sampling, floats.Span(make([]float64, count), 0, float64(count-1)*t.step), blurred*apart)
	workspace := workspaces.Get().(*layered.Workspace)
	defer workspaces.Put(workspace)
	for depth, is := range horizontal {
		t.byDepth[depth] = interior.Respond(workspace, e.surface.level().unrolled(profile), layered.Source{Depth: depth, Horizontal: is}, depths)
	}
	return t
}

// fields take each point's strain from the tractions, which do not jump at an interface, and its own material.
func (t tables) fields(loads []solves.Load) (fields []wavefield) {
	for _, load := range loads {
		var sums []layered.Motion
		fields = append(fields, func(c *column3D, into []motion) {
			sums = append(sums[:0], make([]layered.Motion, len(into))...)
			for _, force := range load {
				offset, azimuth := azimuthOf(c.at[0], c.at[1], force)
				table, n, horizontal := t.byDepth[force.At[2]], int(offset/t.step), isHorizontal(force)
				near, far := table[n][c.top[2]:], table[n+1][c.top[2]:]
				for z := range sums {
					h := near[z].Between(&far[z], offset/t.step-float64(n), horizontal)
					h.AddTo(&sums[z], azimuth, force.Vector)
				}
			}
			for z := range sums {
				m, host := &sums[z], c.hosts[z]
				into[z] = motion{
					areal: m.Areal, vertical: scaled(1/(host.Lambda+2*host.Mu), m.Traction[2]-scaled(host.Lambda, m.Areal)),
					stretch: m.Stretch, shearXY: m.Shear, shearXZ: scaled(1/host.Mu, m.Traction[0]), shearYZ: scaled(1/host.Mu, m.Traction[1]),
				}
				copy(into[z][displacement:], m.Displacement[:])
			}
		})
	}
	return fields
}

// equivalent is how elastic waves stand for lossy ones: u(s) = Factor·u_elastic(Laplace). That is exact for a uniform Q.
type equivalent struct{ laplace, factor complex128 }

// equivalentOf goes by the Q of the ground through which a frequency's waves mostly run.
func (e flatSurvey) equivalentOf(f int, profile ground.Profile) equivalent {
	frequency, s := e.Frequencies[f], e.surface.scales
	q, laplace := profile.Q(0, s.Velocity(frequency)/frequency/2), complex(e.Damping, 2*math.Pi*frequency)
	root := cmplx.Pow(laplace/complex(2*math.Pi*s.Band.Middle(), 0), complex(math.Atan(1/q)/math.Pi, 0)) // of the factor on the moduli
	return equivalent{laplace / root, 1 / (root * root)}
}

// solvedField is a response's in one of its windows, times a factor. Its slopes are those of the elements.
func solvedField(b *solves.Batch, r solves.Response, window, f int, factor complex128) wavefield {
	w := b.Windows[window]
	reals, imaginaries := b.Field(r, window, f)
	strides := [3]int{3 * w.Count(2), 3 * w.Count(2) * w.Count(0), 3}
	at := func(index int) complex128 { return complex(float64(reals[index]), float64(imaginaries[index])) }
	perElement := scaled(1/b.ElementSize, factor)
	return func(c *column3D, into []motion) {
		rise := [2]float64{riseOf(b, c.at, 0), riseOf(b, c.at, 1)}
		for z := range into {
			n, m := solves.Node{c.top[0], c.top[1], c.top[2] + z}, &into[z]
			var slopes [3][3]complex128 // by axis and component
			for component := range 3 {
				index := 3*w.Index(n) + component
				here := at(index)
				m[displacement+component] = factor * here
				for axis, stride := range strides {
					oneSided := func(step int) complex128 { return scaled(4, at(index+step)) - scaled(3, here) - at(index+2*step) }
					var mean, jump complex128
					switch {
					case n[axis]%2 == 1:
						mean = at(index+stride) - at(index-stride)
					case n[axis] == w.Low[axis]:
						mean = oneSided(stride)
					case n[axis] == w.High[axis]:
						mean = -oneSided(-stride)
					default:
						after, before := oneSided(stride), -oneSided(-stride)
						mean, jump = scaled(0.5, after+before), perElement*scaled(0.5, after-before)
					}
					slopes[axis][component], m[jumps+3*axis+component] = perElement*mean, jump
				}
				for axis, r := range rise { // depths count from the surface
					slopes[axis][component] += scaled(r, slopes[2][component])
				}
			}
			m[areal], m[vertical], m[stretch] = slopes[0][0]+slopes[1][1], slopes[2][2], slopes[0][0]-slopes[1][1]
			m[shearXY], m[shearXZ], m[shearYZ] = slopes[0][1]+slopes[1][0], slopes[0][2]+slopes[2][0], slopes[1][2]+slopes[2][1]
		}
	}
}

// riseOf is the surface's slope along an axis.
func riseOf(b *solves.Batch, at [2]float64, axis int) float64 {
	before, after := at, at
	before[axis], after[axis] = at[axis]-b.ElementSize/2, at[axis]+b.ElementSize/2
	return (b.Surface.At(after[0], after[1]) - b.Surface.At(before[0], before[1])) / b.ElementSize
}

// minus is the difference of two fields.
func (a wavefield) minus(b wavefield) wavefield {
	var other []motion
	return func(c *column3D, into []motion) {
		other = append(other[:0], into...)
		a(c, into)
		b(c, other)
		for z := range into {
			for part := range into[z] {
				into[z][part] -= other[z][part]
			}
		}
	}
}
