package setup

import (
	"math"

	"github.com/terrafwi/terrafwi/solver/internal/data/survey"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// warnOfResolution warns below 5 nodes per shortest wavelength, where that wave is several per cent off in speed.
func (s *Setup) warnOfResolution() {
	const fewest = 5
	for k, stage := range s.Stages {
		if nodes := stage.NodesPerWavelength; nodes < fewest {
			s.warn("stage %d has %.1f nodes per shortest wavelength; below %d the mesh distorts the waves, so lower domain.elementSize or the frequency", k+1, nodes, fewest)
		}
	}
}

// warnOfNearReceivers warns of receivers in the elements that ring around a concentrated load, whatever the wavelength.
func (s *Setup) warnOfNearReceivers() {
	const ringingElements = 1.5
	reach, nearest, culprit := ringingElements*s.Mesh.ElementSize, math.Inf(1), ""
	for offsets := range s.inRange { // each range that some stage compares
		for k, shot := range s.Shots {
			if !s.concentrated(shot) {
				continue
			}
			for _, trace := range s.Traces(k) {
				offset := survey.Offset(shot, trace)
				compared := !s.Observed() || offsets == (problem.Range{}) || s.within(offsets, k, trace)
				if compared && (offset < nearest || offset == nearest && shot.Name < culprit) {
					nearest, culprit = offset, shot.Name
				}
			}
		}
	}
	if nearest < reach-rounding {
		s.warn("a receiver lies %.3g m from shot %s; within %.3g m of a point load the mesh's traces can be 10 to 60 %% wrong, "+
			"so start processing.offsets there, or lower domain.elementSize", nearest, culprit, reach)
	}
}

// concentrated reports whether the mesh cannot tell a load from a point.
func (s *Setup) concentrated(shot problem.Shot) bool {
	p := shot.Patch
	return p == nil || max(p.X[1]-p.X[0], p.Y[1]-p.Y[0]) < s.Mesh.ElementSize/2
}
