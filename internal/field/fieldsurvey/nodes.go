package fieldsurvey

import (
	"cmp"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/terrafwi/terrafwi/internal/format/seismic"
)

// longestShot is in seconds. A node's record that is longer is taken to be continuous.
const longestShot = 60

// nodes gathers the traces of recorders that each keep their own files into shots.
type nodes struct {
	times  *shotTimes // nil if each trace is one shot's
	traces []nodeTrace
	files  int
	format seismic.File // of the first file, without its traces
}

type nodeTrace struct {
	seismic.Trace
	file string
	shot int // among the times

	line     string // its network, if that is needed to tell the stations apart
	shotName string // its file's name without the station's number, if that is all that does
}

type nodeSensor struct{ station, sensor string }

func (t nodeTrace) fullName() string {
	return strings.TrimPrefix(t.Node.Network+"."+t.Node.Station, ".")
}
func (t nodeTrace) station() string    { return strings.TrimPrefix(t.line+"."+t.Node.Station, ".") }
func (t nodeTrace) sensor() nodeSensor { return nodeSensor{t.station(), t.Node.Sensor} }
func (t nodeTrace) length() float64    { return t.Interval * float64(len(t.Samples)) }

// add keeps a file's traces, or only their parts around the shots. It returns the number of samples kept.
func (n *nodes) add(name string, file *seismic.File, log *warnings) (kept int) {
	if n.files++; n.files == 1 {
		n.format = seismic.File{Format: file.Format, UnitLength: file.UnitLength}
	}
	for _, doubt := range forwardWarnings(name, file, Records{}, log) {
		if warning := (seismic.Warning{Topic: seismic.AboutGeometry, Text: doubt}); !slices.Contains(n.format.Warnings, warning) {
			n.format.Warnings = append(n.format.Warnings, warning)
		}
	}
	first := len(n.traces)
	for _, trace := range file.Traces {
		t := nodeTrace{Trace: trace, file: name}
		if t.Node.Station = cmp.Or(t.Node.Station, stem(name)); n.times == nil {
			n.traces = append(n.traces, t)
		} else {
			n.traces = append(n.traces, n.times.cut(t)...)
		}
	}
	for _, t := range n.traces[first:] {
		kept += len(t.Samples)
	}
	return kept
}

// shots numbers the stations and the channels in the order of their names, alike in every shot.
func (n *nodes) shots(log *warnings) (files []namedFile, err error) {
	if n.files == 0 {
		return nil, nil
	}
	if slices.ContainsFunc(n.traces, func(t nodeTrace) bool { return t.Measures == "" }) {
		n.traces = slices.DeleteFunc(n.traces, func(t nodeTrace) bool {
			if t.Measures != "" {
				log.add(t.file, LeftOutSensors, t.Measures)
			}
			return t.Measures != ""
		})
	}
	keepLinesApart(n.traces)
	numberStations(n.traces, log)
	var groups [][]nodeTrace
	if n.times != nil {
		groups, err = n.times.join(n.traces, log)
	} else {
		groups, err = groupByTime(n.traces)
	}
	channels, stations := map[nodeSensor]int{}, map[string]int{}
	for _, t := range n.traces {
		channels[t.sensor()] = 0
	}
	for k, s := range slices.SortedFunc(maps.Keys(channels), func(a, b nodeSensor) int {
		return cmp.Or(naturalOrder(a.station, b.station), cmp.Compare(a.station, b.station), cmp.Compare(a.sensor, b.sensor))
	}) {
		channels[s], stations[s.station] = k+1, cmp.Or(stations[s.station], len(stations)+1)
	}
	folders := map[string]int{}
	for _, group := range groups {
		folders[path.Dir(group[0].file)]++
	}
	for _, group := range groups {
		file := namedFile{File: new(n.format), name: group[0].file, stations: len(stations), times: n.times, timed: group[0].shot}
		if folder := path.Dir(file.name); n.times != nil {
			file.name = n.times.name
		} else if folders[folder] == 1 && folder != "." && group[len(group)-1].file != file.name {
			file.name = folder
		}
		for _, t := range group {
			t.Channel, t.ReceiverStation = channels[t.sensor()], stations[t.station()]
			file.Traces = append(file.Traces, t.Trace)
		}
		slices.SortFunc(file.Traces, func(a, b seismic.Trace) int { return a.Channel - b.Channel })
		files = append(files, file)
	}
	return files, err
}

// groupByTime takes traces that overlap for one shot's. Without a trigger in the headers, that is when the first of them starts.
func groupByTime(traces []nodeTrace) (shots [][]nodeTrace, err error) {
	traces = slices.SortedStableFunc(slices.Values(traces), func(a, b nodeTrace) int { return a.Node.Start.Compare(b.Node.Start) })
	for len(traces) > 0 {
		first, count := traces[0], 1
		if first.length() > longestShot {
			return nil, fmt.Errorf("%s: the record lasts %.0f s, so it is taken to be continuous: give a table of shotTimes (--shot-times)", first.file, first.length())
		}
		after := func(t nodeTrace) time.Duration { return t.Node.Start.Sub(first.Node.Start) }
		for count < len(traces) && after(traces[count]).Seconds() < first.length()/2 {
			count++
		}
		for k := range count {
			if traces[k].HeaderDelay == nil {
				traces[k].Delay = after(traces[k]).Seconds()
			}
		}
		found, err := separate(traces[:count], []func(nodeTrace) string{
			func(t nodeTrace) string { return t.Node.Event },
			func(t nodeTrace) string { return path.Dir(t.file) },
			func(t nodeTrace) string {
				if t.shotName != "" {
					return strings.ReplaceAll(t.shotName, t.Node.Sensor+".", ".")
				}
				return strings.NewReplacer(t.line, "", t.Node.Station, "", t.Node.Sensor+".", ".").Replace(path.Base(t.file))
			},
		})
		if err != nil {
			return nil, err
		}
		shots, traces = append(shots, found...), traces[count:]
	}
	return shots, nil
}

// separate divides traces by one key after another, until no sensor has two in a shot. Files often all bear the same time.
func separate(traces []nodeTrace, keys []func(nodeTrace) string) (shots [][]nodeTrace, err error) {
	seen := map[nodeSensor]string{}
	repeated := slices.IndexFunc(traces, func(t nodeTrace) bool {
		_, again := seen[t.sensor()]
		if !again {
			seen[t.sensor()] = t.file
		}
		return again
	})
	switch {
	case repeated < 0:
		return [][]nodeTrace{traces}, nil
	case len(keys) == 0:
		t := traces[repeated]
		return nil, fmt.Errorf("%s and %s: station %q has two traces at the same time: put each shot's files in a folder of its own", seen[t.sensor()], t.file, t.station())
	}
	parts := map[string][]nodeTrace{}
	for _, t := range traces {
		parts[keys[0](t)] = append(parts[keys[0](t)], t)
	}
	if slices.ContainsFunc(traces, func(t nodeTrace) bool { return t.sensor() != traces[0].sensor() }) && !slices.ContainsFunc(traces, func(t nodeTrace) bool {
		return t.station() != parts[keys[0](t)][0].station()
	}) { // the key tells stations apart, as a folder for each does
		return separate(traces, keys[1:])
	}
	for _, key := range slices.SortedFunc(maps.Keys(parts), func(a, b string) int { return cmp.Or(naturalOrder(a, b), cmp.Compare(a, b)) }) {
		found, err := separate(parts[key], keys[1:])
		if shots = append(shots, found...); err != nil {
			return nil, err
		}
	}
	return shots, nil
}
