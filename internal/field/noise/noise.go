// Package noise measures ambient vibrations: the coherency between the stations of an array, the speed of the waves, and H/V.
// Records of any length pass through it one window at a time.
package noise

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"path"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/dispersion"
	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
)

// Limits on what is read.
const (
	MaxArrays   = 16
	MaxStations = 100 // in one array

	fewestStations = 3   // for a speed
	shortestRecord = 120 // s
	advisedRecord  = 600 // s
)

// Noise is what some arrays on one site have measured.
type Noise struct {
	Arrays []*Array

	// Curve is the speed of the strongest wave. If it is nil, NoCurve says why.
	Curve   dispersion.Curve
	NoCurve error

	// Coherencies are in order of frequency, within the curve's band.
	Coherencies []Coherency

	Ratio *Ratio // of all the stations that have three components; nil if none has

	Warnings []string
}

// Array is the stations of one folder.
type Array struct {
	Name     string
	Stations []fieldsurvey.Station
	Seconds  float64 // of the windows that were used, at the median station
	Ratio    *Ratio

	pairs    []pair
	ratios   *ratioSums
	warnings []string
}

// Read takes a folder for each array, or the file of a single station. Its errors name the file and the cause.
func Read(fsys fs.FS, folders []string) (*Noise, error) {
	if len(folders) > MaxArrays {
		return nil, fmt.Errorf("there are %d folders of noise, and the limit is %d", len(folders), MaxArrays)
	}
	n, all := &Noise{}, newRatioSums()
	for _, folder := range folders {
		folder = path.Clean(folder)
		if slices.ContainsFunc(n.Arrays, func(a *Array) bool { return a.Name == folder }) {
			return nil, fmt.Errorf("%s: the folder is listed twice", folder)
		}
		a, err := readArray(fsys, folder)
		if err != nil {
			return nil, err
		}
		n.Arrays = append(n.Arrays, a)
		all.merge(a.ratios)
	}
	n.Ratio = all.ratio()
	n.measure()
	for _, a := range n.Arrays {
		n.Warnings = append(n.Warnings, a.warnings...)
	}
	if n.Curve == nil && n.Ratio == nil {
		return nil, n.NoCurve
	}
	return n, nil
}

func readArray(fsys fs.FS, folder string) (*Array, error) {
	f, err := openFolder(fsys, folder)
	if err != nil {
		return nil, err
	}
	a := &Array{Name: folder, ratios: newRatioSums()}
	for _, measures := range f.others {
		a.warn(fieldsurvey.LeftOutSensors, measures)
	}
	if a.Stations, err = f.locate(a.warn); err != nil {
		return nil, err
	}
	sums := newCrossSums(len(a.Stations))
	counts, err := f.transform(func(spectra []*stationSpectra) {
		sums.add(spectra)
		a.ratios.add(spectra)
	})
	if err != nil {
		return nil, err
	}
	if err := a.checkLength(counts); err != nil {
		return nil, err
	}
	a.Ratio, a.pairs = a.ratios.ratio(), sums.pairs(a.Stations)
	if len(a.Stations) >= fewestStations && len(a.paired()) < fewestStations {
		return nil, fmt.Errorf("%s: no %d stations recorded together for %d s, so check their clocks: %s", folder, fewestStations, shortestRecord, f.spans())
	}
	a.checkStations()
	return a, nil
}

func (a *Array) warn(format string, args ...any) {
	a.warnings = append(a.warnings, a.Name+": "+fmt.Sprintf(format, args...))
}

func (a *Array) checkLength(counts []windowCount) error {
	const notable = 0.1 // of a station's windows
	var seconds []float64
	var disturbed []string
	lost := 0.0
	for k, c := range counts {
		seconds, lost = append(seconds, c.used), max(lost, c.disturbed)
		if c.disturbed > notable*(c.used+c.disturbed) {
			disturbed = append(disturbed, fmt.Sprintf("%.0f s at %s", c.disturbed, a.Stations[k].Name))
		}
	}
	slices.Sort(seconds)
	switch a.Seconds = seconds[len(seconds)/2]; {
	case a.Seconds < shortestRecord && a.Seconds+lost >= shortestRecord:
		return fmt.Errorf("%s: blows or other transients spoil all but %.0f s of the record, and noise needs %d s or more", a.Name, a.Seconds, shortestRecord)
	case a.Seconds < shortestRecord:
		return fmt.Errorf("%s: the record is too short: it has %.0f s in whole windows, and noise needs %d s or more", a.Name, a.Seconds, shortestRecord)
	case a.Seconds < advisedRecord:
		a.warn("the record has only %.0f s of steady noise, where %d s or more is usual", a.Seconds, advisedRecord)
	}
	if disturbed != nil {
		a.warn("windows with transients are left out: %s", fieldsurvey.FileList(disturbed))
	}
	return nil
}

// paired lists the stations that belong to some pair.
func (a *Array) paired() (stations []int) {
	for _, p := range a.pairs {
		stations = append(stations, p.stations[:]...)
	}
	slices.Sort(stations)
	return slices.Compact(stations)
}

// Distances are the least and the greatest between two stations whose records are used, in metres. They are 0 if there are none.
func (a *Array) Distances() (least, greatest float64) {
	if len(a.pairs) == 0 {
		return 0, 0
	}
	return a.pairs[0].distance, a.pairs[len(a.pairs)-1].distance
}

// IsLine reports whether the pairs point too nearly one way to show where the waves come from.
func (a *Array) IsLine() bool {
	const aligned = 0.9 // the mean of cos 2φ: within about 13°
	var sin, cos float64
	for _, p := range a.pairs {
		sin, cos = sin+math.Sin(2*p.azimuth), cos+math.Cos(2*p.azimuth)
	}
	return math.Hypot(sin, cos) > aligned*float64(len(a.pairs))
}

// measure finds the curve and the coherencies.
func (n *Noise) measure() {
	var arrays []*Array
	for _, a := range n.Arrays {
		if len(a.paired()) >= fewestStations {
			arrays = append(arrays, a)
		}
	}
	if arrays == nil {
		n.NoCurve = fmt.Errorf("%s: a speed needs an array of %d stations or more, and with %d there is only H/V",
			n.Arrays[0].Name, fewestStations, max(len(n.Arrays[0].paired()), 1))
		if n.Ratio == nil {
			n.NoCurve = fmt.Errorf("%w, which needs three components", n.NoCurve)
		}
		return
	}
	waves := followWave(arrays)
	for k, a := range arrays {
		if a.leaveOutMisfit(k, waves) {
			waves = followWave(arrays)
		}
		if a.IsLine() {
			a.warn("the stations lie in a line, so waves that cross it seem too fast; the intervals allow for that, but an L or a circle is surer")
		}
	}
	if n.Curve, n.Coherencies = curveOf(waves), coherenciesOf(arrays, waves); n.Curve == nil {
		n.NoCurve = errors.New(arrays[0].Name + ": no wave can be followed across the stations: check their positions and their clocks")
	}
}
