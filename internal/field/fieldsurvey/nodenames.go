package fieldsurvey

import (
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"
)

// keepLinesApart adds the network or the line to the stations' names, if some name is on two.
// Otherwise it has no bearing on the order of the channels.
func keepLinesApart(traces []nodeTrace) {
	networks := map[string]string{}
	for _, t := range traces {
		networks[t.Node.Station] = t.Node.Network
	}
	if slices.ContainsFunc(traces, func(t nodeTrace) bool { return networks[t.Node.Station] != t.Node.Network }) {
		for k := range traces {
			traces[k].line = traces[k].Node.Network
		}
	}
}

// origin is a trace's file and its place there, as one text.
func (t nodeTrace) origin() string { return t.file + "#" + strconv.Itoa(t.Channel) }

// simultaneous returns the origins of the largest set of traces that claim to be of one sensor, at one time and in one shot.
func simultaneous(traces []nodeTrace) (largest []string) {
	type claim struct {
		sensor, event, folder string
		start                 int64
	}
	origins := map[claim]map[string]bool{}
	var most claim
	for _, t := range traces {
		c := claim{sensor: t.Node.Sensor, event: t.Node.Event, start: t.Node.Start.UnixMilli()}
		if t.Receiver == nil {
			c.folder = path.Dir(t.file)
		}
		if origins[c] == nil {
			origins[c] = map[string]bool{}
		}
		if origins[c][t.origin()] = true; len(origins[c]) > len(origins[most]) {
			most = c
		}
	}
	return slices.Sorted(maps.Keys(origins[most]))
}

// cutNumber takes out a run of digits, counted from the last. It takes the whole text if there is no such run.
func cutNumber(text string, fromLast int) (number, rest string) {
	runs := digitRuns.FindAllStringIndex(text, -1)
	if fromLast < 0 || fromLast >= len(runs) {
		return stem(text), ""
	}
	run := runs[len(runs)-1-fromLast]
	digits := text[run[0]:run[1]]
	return strings.TrimLeft(digits[:len(digits)-1], "0") + digits[len(digits)-1:], text[:run[0]] + text[run[1]:]
}

// numberStations tells apart the geophones of a seismograph that gives all its channels one station's name.
// The number in the files' names that varies most is the station's, and the rest of a name tells the shots apart.
func numberStations(traces []nodeTrace, log *warnings) {
	const fewest = 3 // two traces are more likely a file and its copy
	if slices.ContainsFunc(traces, func(t nodeTrace) bool { return t.station() != traces[0].station() }) {
		return
	}
	origins := simultaneous(traces)
	if len(origins) < fewest {
		return
	}
	log.add("", "every trace has the station name %q, so the stations go by the numbers in the files' names", traces[0].Node.Station)
	chosen, most := -1, 1
	for run := range digitRuns.FindAllString(origins[0], -1) {
		numbers := map[string]bool{}
		for _, origin := range origins {
			number, _ := cutNumber(origin, run)
			numbers[number] = true
		}
		if len(numbers) > most {
			chosen, most = run, len(numbers)
		}
	}
	bySensor, all, count := map[string][]string{}, map[string]bool{}, 0
	for k := range traces {
		t := &traces[k]
		t.Node = new(*t.Node)
		t.Node.Station, t.shotName = cutNumber(t.origin(), chosen)
		if !slices.Contains(bySensor[t.Node.Sensor], t.Node.Station) {
			bySensor[t.Node.Sensor], all[t.Node.Station], count = append(bySensor[t.Node.Sensor], t.Node.Station), true, count+1
		}
	}
	if len(bySensor) == 1 || len(all) < count {
		return
	}
	// The numbers count the channels, of which each station has several.
	for _, numbers := range bySensor {
		slices.SortFunc(numbers, naturalOrder)
	}
	for _, t := range traces {
		t.Node.Station = strconv.Itoa(1 + slices.Index(bySensor[t.Node.Sensor], t.Node.Station))
	}
}
