package report

import (
	"encoding/json"
	"fmt"
	"io"
	"math"

	"github.com/twpayne/go-geom"
	"github.com/twpayne/go-geom/encoding/geojson"

	"github.com/terrafwi/terrafwi/internal/stats"
)

// properties are a feature's. Lengths in them are in metres, whatever the map's unit.
type properties map[string]any

func (p properties) addInterval(name string, i *stats.Interval) {
	if i != nil && *i != (stats.Interval{}) {
		p[name], p[name+"_low"], p[name+"_high"] = hundredths(i.Value), hundredths(i.Low), hundredths(i.High)
	}
}

func hundredths(value float64) float64 { return math.Round(100*value)/100 + 0 }

func (r *run) writeGeoJSON(out *outputs) {
	// Without a named system a reader takes the numbers for degrees, so a site's own grid is named too.
	system := `LOCAL_CS["Survey grid",UNIT["metre",1]]`
	if r.system.Code != 0 {
		system = fmt.Sprint("urn:ogc:def:crs:EPSG::", int(r.system.Code))
	}
	write := func(name string, features []*geojson.Feature) {
		if features == nil {
			return
		}
		out.write("maps/"+name+".geojson", func(w io.Writer) error {
			crs := geojson.CRS{Type: "name", Properties: map[string]any{"name": system}}
			return json.NewEncoder(w).Encode(map[string]any{"type": "FeatureCollection", "name": name, "crs": crs, "features": features})
		})
	}
	write("stations", r.stationPoints())
	write("lines", r.sectionLines())
	write("bodies", r.bodyPolygons())
}

func (r *run) stationPoints() (features []*geojson.Feature) {
	for _, s := range r.stations() {
		p, at := properties{"kind": s.kind, "name": s.name, "left_out": s.leftOut}, r.system.point(s.at)
		if local := r.frame().Local(s.at[0], s.at[1]); r.surface != nil && r.covers(local[0], local[1]) {
			p["elevation"] = hundredths(r.level(local[0], local[1], 0))
		}
		features = append(features, &geojson.Feature{Geometry: geom.NewPointFlat(geom.XY, at[:]), Properties: p})
	}
	return features
}

// covers reports whether the model lies under a place.
func (r *run) covers(x, y float64) bool {
	g := r.model
	return stats.Range{g.X[0], g.X[len(g.X)-1]}.Holds(x) && stats.Range{g.Y[0], g.Y[len(g.Y)-1]}.Holds(y)
}

func flat(points [][2]float64) (coordinates []float64) {
	for _, at := range points {
		coordinates = append(coordinates, at[:]...)
	}
	return coordinates
}

func (r *run) sectionLines() []*geojson.Feature {
	trace := r.sectionTrace()
	if len(trace) < 2 {
		return nil
	}
	p := properties{"name": r.manifest.Name, "resolved_depth": hundredths(r.resolved())}
	if a := r.answer; a != nil {
		p["grade"], p["extrapolated"] = a.Verdict.Grade, a.Extrapolated
		p.addInterval("vs30", a.Vs30)
		p.addInterval("rock_depth", a.RockDepth)
		for _, odds := range a.SiteClasses {
			p[odds.Edition] = odds.Class
		}
	}
	return []*geojson.Feature{{Geometry: geom.NewLineStringFlat(geom.XY, flat(trace)), Properties: p}}
}

func (r *run) bodyPolygons() (features []*geojson.Feature) {
	for k, a := range r.anomalies() {
		p := properties{
			"name": fmt.Sprint("anomaly ", k+1), "depth": hundredths(a.Center[2]), "height": hundredths(a.Size[2]),
			"vs": hundredths(a.Vs), "contrast": hundredths(a.Contrast), "width_known": a.Size[1] > 0,
		}
		if a.Shape != nil {
			p["void"] = a.Shape.Void
			p.addInterval("depth", &a.Shape.Center[2])
		}
		ring := flat(r.outline(a))
		features = append(features, &geojson.Feature{Geometry: geom.NewPolygonFlat(geom.XY, ring, []int{len(ring)}), Properties: p})
	}
	return features
}
