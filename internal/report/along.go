package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/image"
	"github.com/terrafwi/terrafwi/internal/report/figure"
	"github.com/terrafwi/terrafwi/internal/stats"
)

func (r *run) along() []figure.Track {
	vs30 := figure.Track{Title: "Vs30", Label: "Vs30 (m/s)"}
	rock := figure.Track{Title: fmt.Sprintf("Depth to Vs = %g m/s", r.answer.RockVs), Label: "depth (m)", IsDepth: true}
	if r.answer.RockVp > 0 {
		rock.Title = fmt.Sprintf("Depth to Vp = %g m/s", r.answer.RockVp)
	}
	add := func(t *figure.Track, x float64, i *stats.Interval) {
		if i == nil || *i == (stats.Interval{}) {
			i = &stats.Interval{Value: math.NaN()}
		}
		t.X = append(t.X, x)
		for k, value := range [3]float64{i.Value, i.Low, i.High} {
			t.Values[k] = append(t.Values[k], value)
		}
	}
	for _, c := range r.answer.Along {
		add(&vs30, c.X, &c.Vs30)
		add(&rock, c.X, c.RockDepth)
	}
	return []figure.Track{vs30, rock}
}

// alongTable has only the least depth of rock where the records do not reach it.
func (r *run) alongTable() [][]string {
	rows := [][]string{{"easting", "northing", "x", "vs30", "vs30_low", "vs30_high", "rock_depth", "rock_depth_low", "rock_depth_high"}}
	for _, c := range r.answer.Along {
		rock := []string{"", numbers(c.RockBelow)[0], ""}
		if d := c.RockDepth; d != nil {
			rock = numbers(d.Value, d.Low, d.High)
		}
		vs30 := numbers(c.Vs30.Value, c.Vs30.Low, c.Vs30.High)
		if r.answer.RockVp > 0 {
			clear(vs30)
		}
		rows = append(rows, slices.Concat(r.onMap(c.X, c.Y), numbers(c.X), vs30, rock))
	}
	return rows
}

// chainageNear is nil unless a line's ground varies.
func (r *run) chainageNear(x float64) *image.Chainage {
	if len(r.answer.Along) == 0 {
		return nil
	}
	return new(slices.MinFunc(r.answer.Along, func(a, b image.Chainage) int { return cmp.Compare(math.Abs(a.X-x), math.Abs(b.X-x)) }))
}
