package engine

import (
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/solves"
	"github.com/terrafwi/terrafwi/internal/stats"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// flatSurvey is a layout whose fields are taken from flat layers.
type flatSurvey struct {
	Layout
	pointLoads
	surface Surface
}

func newFlatSurvey(layout Layout, surface Surface) flatSurvey {
	return flatSurvey{layout, surface.pointLoads(layout.Traces), surface}
}

// Voids gives the waves that a small round void would scatter, at each of some points in flat layers. It needs no 3D solve.
type Voids struct {
	flatSurvey
	profile ground.Profile
	points  ground.Points
	columns []column3D
}

// NewVoids takes the mean of a model's layers.
func NewVoids(layout Layout, surface Surface, m ground.Model, points ground.Points) Voids {
	v := Voids{flatSurvey: newFlatSurvey(layout, surface), profile: m.Flattened().Column(0), points: points}
	hosts := make([]problem.Material, len(points.Depths))
	for z, depth := range points.Depths {
		hosts[z] = ground.Blend{v.profile}.Material(0.8*depth, 1.2*depth)
	}
	for place, at := range points.Places {
		c := column3D{at: at, hosts: hosts}
		for z, host := range hosts {
			for part, cell := range voidOf(host, m.WaterTable > 0 && points.Depths[z] > m.WaterTable) {
				row := ground.Share{Column: 2*(place*len(hosts)+z) + part, Weight: 1}
				c.changes = append(c.changes, change{z, []problem.Material{cell}, []ground.Share{row}})
			}
		}
		v.columns = append(v.columns, c)
	}
	return v
}

// voidOf is the change in a cubic metre that scatters as a void of that volume does: its lack of stiffness, and its lack of mass.
// A sphere's wall moves further than the ground would (Eshelby 1957).
func voidOf(host problem.Material, flooded bool) [2]problem.Material {
	void := solves.Void(host, flooded)
	bulk, stiff := host.Lambda+2*host.Mu/3, 4*host.Mu/3
	inBulk := (void.Lambda - bulk) * (bulk + stiff) / (void.Lambda + stiff)
	inShear := -host.Mu * (15*bulk + 20*host.Mu) / (9*bulk + 8*host.Mu)
	return [2]problem.Material{{Lambda: inBulk - 2*inShear/3, Mu: inShear}, {Density: void.Density - host.Density}}
}

// Spectra has two rows of traces for each point, with the depth varying fastest. They are those of voidOf, per m³.
func (v Voids) Spectra(f int) [][]complex128 {
	t := v.newTables(f, v.profile, areaOf(v.points.Places), v.points.Depths[0]/3, v.points.Depths)
	rows, lossy := newSpectrum(len(v.Traces), 2*len(v.points.Places)*len(v.points.Depths)).Jacobian, v.equivalentOf(f, v.profile)
	reciprocity{t.fields(v.sources), t.fields(v.sensors), jumps, lossy.laplace}.addTo(rows, v.columns, v.pairs, sequence(len(v.sensors)), 1/lossy.factor)
	return rows
}

func areaOf(places []fieldsurvey.Point) [2]stats.Range {
	area := [2]stats.Range{stats.Empty(), stats.Empty()}
	for _, at := range places {
		area = [2]stats.Range{area[0].With(at[0]), area[1].With(at[1])}
	}
	return area
}
