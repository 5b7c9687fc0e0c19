package report

import (
	"fmt"
	"math"

	"github.com/terrafwi/terrafwi/internal/image"
	"github.com/terrafwi/terrafwi/internal/report/figure"
	"github.com/terrafwi/terrafwi/internal/run/results"
)

// station is a shot, a receiver or a borehole.
type station struct {
	kind    figure.FeatureKind
	name    string
	at      [2]float64 // m, on the map
	leftOut bool       // a receiver is if any of its traces is
}

// surveyStations has each receiver's place once, under its first channel's number.
func surveyStations(s *results.Survey) (all []station) {
	if s == nil {
		return nil
	}
	receivers := map[[2]float64]int{}
	for _, shot := range s.Shots {
		all = append(all, station{figure.Shot, shot.Name, shot.Source, shot.LeftOut})
		for _, t := range shot.Traces {
			if _, known := receivers[t.At]; !known {
				receivers[t.At], all = len(all), append(all, station{kind: figure.Receiver, name: fmt.Sprint(t.Channel), at: t.At})
			}
			if t.Fault != "" {
				all[receivers[t.At]].leftOut = true
			}
		}
	}
	return all
}

// stations come from the survey's sketch. A run without field shots has those that its fit and its layers kept.
func (r *run) stations() []station {
	all := surveyStations(r.survey)
	if all == nil && r.layers != nil && r.hasPlace() {
		for _, shot := range r.fit.Shots {
			all = append(all, station{kind: figure.Shot, name: shot.Name, at: r.frame().OnMap(shot.Source)})
		}
		for k, at := range r.layers.Scales.Receivers {
			all = append(all, station{kind: figure.Receiver, name: fmt.Sprint(k + 1), at: r.frame().OnMap(at)})
		}
	}
	for _, hole := range r.boreholes() {
		all = append(all, station{kind: figure.Borehole, name: string(hole.Name), at: [2]float64(hole.At)})
	}
	return all
}

func stationFeatures(stations []station, system mapSystem) (features []figure.Feature) {
	const shortName = 8            // characters: a file's number is at its end
	var receivers []figure.Feature // come last, so that their labels give way
	for _, s := range stations {
		f := figure.Feature{Kind: s.kind, Points: [][2]float64{system.point(s.at)}}
		switch {
		case s.kind == figure.Borehole:
			f.Label = s.name
		case s.kind == figure.Shot:
			name := []rune(s.name)
			f.Label = string(name[max(len(name)-shortName, 0):])
		case s.leftOut:
			f.Label = "ch. " + s.name
		}
		if s.leftOut {
			features = append(features, figure.Feature{Kind: figure.LeftOut, Points: f.Points})
		}
		if s.kind == figure.Receiver {
			receivers = append(receivers, f)
		} else {
			features = append(features, f)
		}
	}
	return append(features, receivers...)
}

// plan is nil without stations.
func (r *run) plan() []figure.Feature {
	stations := stationFeatures(r.stations(), r.system)
	if stations == nil || !r.hasPlace() {
		return nil
	}
	var features []figure.Feature
	if trace := r.sectionTrace(); len(trace) > 1 {
		features = append(features, figure.Feature{Kind: figure.SectionLine, Points: trace})
	}
	for k, a := range r.anomalies() {
		features = append(features, figure.Feature{Kind: figure.Body, Points: r.outline(a), Label: fmt.Sprint("anomaly ", k+1)})
	}
	return append(features, stations...)
}

func (r *run) anomalies() []image.Anomaly {
	if r.answer == nil {
		return nil
	}
	return r.answer.Anomalies
}

// outline is an ellipse on the map, anticlockwise and closed. A line gives a body no width, so there it is drawn no wider than it is high.
func (r *run) outline(a image.Anomaly) (points [][2]float64) {
	const corners = 24
	width := a.Size[1]
	if width == 0 {
		width = min(a.Size[0], a.Size[2])
	}
	for k := range corners {
		sin, cos := math.Sincos(2 * math.Pi * float64(k) / corners)
		points = append(points, r.mapped(a.Center[0]+cos*a.Size[0]/2, a.Center[1]+sin*width/2))
	}
	return append(points, points[0])
}
