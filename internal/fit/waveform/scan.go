package waveform

import (
	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/dense"
	"github.com/terrafwi/terrafwi/internal/engine"
	"github.com/terrafwi/terrafwi/internal/fit"
	"github.com/terrafwi/terrafwi/internal/ground"
)

// Scan implements fit.Scanner.
func (t Term) Scan(m ground.Model, points ground.Points) []fit.Scatterer {
	c, voids := t.compare(m, nil), engine.NewVoids(t.layout(), t.surface, m, points)
	byFrequency := make([][]fit.Scatterer, len(c.used))
	t.workers.Each(len(c.used), func(k int) {
		l, rows := c.linearised(k), voids.Spectra(c.used[k])
		for ; len(rows) > 0; rows = rows[2:] {
			var s fit.Scatterer
			for i, row := range rows[:2] {
				l.weigh(row, row)
				s.Gradient[i] = c.precision() * floats.Dot(dense.Parts(row), l.residuals)
				for j, other := range rows[:i+1] {
					s.Curvature[i][j] = c.precision() * floats.Dot(dense.Parts(row), dense.Parts(other))
					s.Curvature[j][i] = s.Curvature[i][j]
				}
			}
			byFrequency[k] = append(byFrequency[k], s)
		}
	})
	for _, others := range byFrequency[1:] {
		for point, s := range others {
			byFrequency[0][point] = byFrequency[0][point].Plus(s)
		}
	}
	return byFrequency[0]
}
