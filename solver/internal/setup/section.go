package setup

import (
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/solver/internal/data/survey"
)

// Sections are the stretches of the box along x on which a stage's shots are inverted. All are equally long, so one wavefield serves all.
type Sections struct {
	Elements int   // in each
	First    []int // by shot: the box's element at which its section starts
}

// sections gives each shot its compared stations and the domain's margin, or the whole box if that is little more.
func (s *Setup) sections(stage int) Sections {
	const worthwhile = 0.8
	m := s.Mesh
	whole := Sections{m.Elements[0], make([]int, len(s.Shots))}
	if s.Domain.ShotMargin == 0 {
		return whole
	}
	cut, needed := Sections{First: make([]int, len(s.Shots))}, make([][2]int, len(s.Shots))
	element := func(x float64) float64 { return min(max((x-m.Origin[0])/m.ElementSize, 0), float64(m.Elements[0])) }
	for k, shot := range s.Shots {
		places := []float64{survey.Position(shot)[0]}
		if shot.Patch != nil {
			places = shot.Patch.X[:]
		}
		for _, trace := range s.Compared(stage, k) {
			places = append(places, trace.At[0])
			for _, corner := range trace.Gauge {
				places = append(places, corner[0])
			}
		}
		needed[k] = [2]int{int(element(slices.Min(places) - s.Domain.ShotMargin)), int(math.Ceil(element(slices.Max(places) + s.Domain.ShotMargin)))}
		cut.Elements = max(cut.Elements, needed[k][1]-needed[k][0], 1)
	}
	if float64(cut.Elements) > worthwhile*float64(whole.Elements) {
		return whole
	}
	for k, span := range needed {
		cut.First[k] = min(max((span[0]+span[1]-cut.Elements)/2, 0), whole.Elements-cut.Elements)
	}
	return cut
}
