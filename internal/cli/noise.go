package cli

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/field/noise"
)

type noiseInspection struct {
	Arrays []arrayInspection `json:"arrays"`
	Band   []float64         `json:"band_hz,omitempty"` // in which a wave can be followed
	NoBand string            `json:"no_band,omitempty"`
	Peak   *noise.Peak       `json:"hv_peak,omitempty"` // of all the stations
}

type arrayInspection struct {
	Folder    string              `json:"folder"`
	Stations  []stationInspection `json:"stations"`
	Seconds   float64             `json:"seconds"`
	Distances [2]float64          `json:"distances_m"`
	Peak      *noise.Peak         `json:"hv_peak,omitempty"`
}

type stationInspection struct {
	Name string     `json:"name"`
	At   [2]float64 `json:"at"`
}

func peakOf(r *noise.Ratio) *noise.Peak {
	if r == nil {
		return nil
	}
	return &r.Peak
}

func inspectNoise(n *noise.Noise) *noiseInspection {
	if n == nil {
		return nil
	}
	described := &noiseInspection{Peak: peakOf(n.Ratio)}
	for _, a := range n.Arrays {
		array := arrayInspection{Folder: a.Name, Seconds: a.Seconds, Peak: peakOf(a.Ratio)}
		array.Distances[0], array.Distances[1] = a.Distances()
		for _, s := range a.Stations {
			array.Stations = append(array.Stations, stationInspection{s.Name, s.At})
		}
		described.Arrays = append(described.Arrays, array)
	}
	if n.Curve == nil {
		described.NoBand = n.NoCurve.Error()
	} else {
		described.Band = []float64{n.Curve[0].Frequency, n.Curve[len(n.Curve)-1].Frequency}
	}
	return described
}

func (n *noiseInspection) describe(facts *factList) {
	if n == nil {
		return
	}
	for _, a := range n.Arrays {
		stations := "station " + a.Stations[0].Name
		if len(a.Stations) > 1 {
			stations = fmt.Sprint(len(a.Stations), " stations")
		}
		if a.Distances[1] > 0 {
			stations += fmt.Sprintf(" from %.3g to %.3g m apart", a.Distances[0], a.Distances[1])
		}
		facts.add("Noise", "%s: %s, with %.0f minutes of steady noise", a.Folder, stations, a.Seconds/60)
	}
	if n.Band != nil {
		facts.add("Waves", "can be followed from %.3g to %.3g Hz", n.Band[0], n.Band[1])
	} else {
		facts.add("Waves", "%s", n.NoBand)
	}
	if n.Peak == nil {
		return
	}
	facts.add("H/V", "%v", n.Peak)
	for _, c := range slices.Concat(n.Peak.Reliability, n.Peak.Clarity) {
		facts.add(map[bool]string{true: "Passes", false: "Fails"}[c.Passed], "%s", c.Test)
	}
}

// ratioRows are at some frequencies, or else at all that were measured.
func ratioRows(n *noise.Noise, frequencies []float64) ([]string, error) {
	if n == nil || n.Ratio == nil {
		return nil, errors.New("--hv needs --noise, from stations that have three components")
	}
	r, rows := n.Ratio, []string{"frequency_hz,hv,hv_low,hv_high"}
	if frequencies == nil {
		frequencies = r.Frequencies
	}
	for _, frequency := range frequencies {
		if first, last := r.Frequencies[0], r.Frequencies[len(r.Frequencies)-1]; !(frequency >= first && frequency <= last) {
			return nil, fmt.Errorf("--at: H/V is measured from %.3g to %.3g Hz, not at %g Hz", first, last, frequency)
		}
		k := floats.NearestIdx(r.Frequencies, frequency)
		rows = append(rows, fmt.Sprintf("%.4g,%.4g,%.4g,%.4g", frequency, r.Values[k], r.Values[k]/r.Spreads[k], r.Values[k]*r.Spreads[k]))
	}
	return rows, nil
}
