package wave

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/gll"
	"github.com/terrafwi/terrafwi/solver/internal/model/mesh"
)

// oracle is the published weak form taken literally: loops over elements, the stress history S on the
// PML's nodes, and RK-4 with its four slopes. It shares nothing with the solver but the basis.
type oracle struct {
	site
	basis gll.Basis
	size  [3]int // nodes, the PML's included
	skip  [3]int // PML nodes before the box

	volume, pmlVolume []float64
}

// Each node has the history, the value and the rate of 3 displacements and of 9 entries of S.
const (
	unknowns = 12
	perNode  = 3 * unknowns
)

func newOracle(s site) *oracle {
	m := s.Mesh
	o := &oracle{site: s, basis: gll.New(m.Order), skip: [3]int{m.PMLElements * m.Order, m.PMLElements * m.Order}}
	for axis := range o.size {
		o.size[axis] = m.AllElements(axis)*m.Order + 1
	}
	o.volume, o.pmlVolume = make([]float64, m.AllNodes()), make([]float64, m.AllNodes())
	o.eachPoint(func(at, _ [3]int, weight float64, inPML bool) {
		o.volume[o.node(at)] += weight
		if inPML {
			o.pmlVolume[o.node(at)] += weight
		}
	})
	return o
}

func (o *oracle) node(at [3]int) int { return (at[0]*o.size[1]+at[1])*o.size[2] + at[2] }

func each3(size [3]int, visit func([3]int)) {
	for n := range size[0] * size[1] * size[2] {
		visit([3]int{n / size[2] / size[1], n / size[2] % size[1], n % size[2]})
	}
}

func (o *oracle) eachPoint(visit func(at, local [3]int, weight float64, inPML bool)) {
	m, p := o.Mesh, o.Mesh.Order
	each3([3]int{m.AllElements(0), m.AllElements(1), m.AllElements(2)}, func(e [3]int) {
		each3([3]int{p + 1, p + 1, p + 1}, func(local [3]int) {
			at, weight, inPML := local, 1.0, false
			for axis := range at {
				at[axis] += e[axis] * p
				weight *= o.basis.Weights[local[axis]] * m.ElementSize
				inPML = inPML || e[axis]*p < o.skip[axis] || e[axis]*p >= o.skip[axis]+m.Elements[axis]*p
			}
			visit(at, local, weight, inPML)
		})
	})
}

// local is what the equations need at a node: the tensors Λw, Λp, Λe and the factors d, c, b, a.
type local struct {
	lambda, mu, density float64
	tensors             [3][3]float64
	factors             [4]float64
}

func (o *oracle) at(at [3]int) (l local) {
	m, p := o.Mesh, o.Mesh.Order
	var alpha, beta [3]float64
	var nearest [3]int
	for axis, n := range at {
		position := float64(n/p) + o.basis.Nodes[n%p] - float64(o.skip[axis]/p)
		r := math.Pow(max(-position, position-float64(m.Elements[axis]), 0)/float64(m.PMLElements), float64(o.PML.Exponent))
		alpha[axis], beta[axis] = 1+o.PML.Alpha*r, o.PML.Beta*r
		nearest[axis] = min(max(n-o.skip[axis], 0), m.Nodes(axis)-1)
	}
	k := m.Index(nearest[0], nearest[1], nearest[2])
	l.lambda, l.mu, l.density = o.lambda[k], o.mu[k], o.density[k]
	for j := range 3 {
		a, b := (j+1)%3, (j+2)%3
		l.tensors[0][j], l.tensors[1][j], l.tensors[2][j] = beta[a]*beta[b], alpha[a]*beta[b]+beta[a]*alpha[b], alpha[a]*alpha[b]
		l.factors[1] += alpha[j] * beta[a] * beta[b]
		l.factors[2] += beta[j] * alpha[a] * alpha[b]
	}
	l.factors[0], l.factors[3] = beta[0]*beta[1]*beta[2], alpha[0]*alpha[1]*alpha[2]
	return l
}

func (l local) stress(e [3][3]float64, i, j int) float64 {
	s := l.mu * (e[i][j] + e[j][i])
	if i == j {
		s += l.lambda * (e[0][0] + e[1][1] + e[2][2])
	}
	return s
}

func (o *oracle) slope(y []float64, locals []local, pulse float64) []float64 {
	force, strain := make([][3]float64, len(o.volume)), make([][3][3]float64, len(o.volume))
	strides := [3]int{o.size[1] * o.size[2], o.size[2], 1}
	o.eachPoint(func(at, inElement [3]int, weight float64, inPML bool) {
		n := o.node(at)
		l := &locals[n]
		var gradients [3][3][3]float64 // of the history, the value and the rate
		for j := range 3 {
			for k, d := range o.basis.Gradient[inElement[j]] {
				other := y[(n+(k-inElement[j])*strides[j])*perNode:]
				for level := range 9 {
					gradients[level/3][level%3][j] += d / o.Mesh.ElementSize * other[level/3*unknowns+level%3]
				}
			}
		}
		for ij := range 9 {
			i, j := ij/3, ij%3
			flux := l.stress(gradients[1], i, j)
			if inPML {
				flux = 0
				for level := range 3 {
					flux += l.tensors[level][j] * y[n*perNode+level*unknowns+3+ij]
					strain[n][i][j] += weight / o.pmlVolume[n] * l.tensors[level][j] * gradients[level][i][j]
				}
			}
			for k, d := range o.basis.Gradient[inElement[j]] {
				force[n+(k-inElement[j])*strides[j]][i] -= weight * d / o.Mesh.ElementSize * flux
			}
		}
	})
	for _, tap := range o.shot.Load {
		force[o.tapNode(tap)][tap.Component] += pulse * tap.Weight
	}
	slope := make([]float64, len(y))
	each3(o.size, func(at [3]int) {
		n := o.node(at)
		l, y, slope := locals[n], y[n*perNode:], slope[n*perNode:]
		copy(slope[:2*unknowns], y[unknowns:])
		fixed := at[0]%(o.size[0]-1) == 0 || at[1]%(o.size[1]-1) == 0 || at[2] == o.size[2]-1
		for k := range unknowns {
			var drive float64
			switch {
			case k >= 3:
				drive = l.stress(strain[n], k/3-1, k%3)
			case !fixed:
				drive = force[n][k] / (l.density * o.volume[n])
			}
			slope[2*unknowns+k] = (drive - l.factors[0]*y[k] - l.factors[1]*y[unknowns+k] - l.factors[2]*y[2*unknowns+k]) / l.factors[3]
		}
	})
	return slope
}

func (o *oracle) tapNode(tap mesh.Tap) int {
	return o.node([3]int{tap.X + o.skip[0], tap.Y + o.skip[1], 0})
}

func (o *oracle) traces() [][]float64 {
	locals := make([]local, len(o.volume))
	each3(o.size, func(at [3]int) { locals[o.node(at)] = o.at(at) })
	traces := make([][]float64, len(o.shot.Receivers))
	y, dt := make([]float64, len(o.volume)*perNode), o.TimeStep
	for step := 0; ; step++ {
		for k, channel := range o.shot.Receivers {
			value := 0.0
			for _, tap := range channel {
				value += tap.Weight * y[o.tapNode(tap)*perNode+unknowns+tap.Component]
			}
			traces[k] = append(traces[k], value)
		}
		if step == o.Steps {
			return traces
		}
		next, trial := slices.Clone(y), slices.Clone(y)
		for stage, weight := range []float64{1, 2, 2, 1} {
			slope := o.slope(trial, locals, o.shot.Pulse[2*step+(stage+1)/2])
			floats.AddScaled(next, dt*weight/6, slope)
			floats.AddScaledTo(trial, y, dt*float64(1+stage/2)/2, slope)
		}
		y = next
	}
}
