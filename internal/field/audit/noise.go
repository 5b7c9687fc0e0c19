package audit

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
)

// findNoise finds the traces that never fall quiet, though their neighbours in offset do.
func (a *audit) findNoise() {
	const neighbours, leastNoise, contrast = 8, 0.3, 6
	var lists []string
	files := map[string][]string{}
	for k := range a.Shots {
		shot := &a.Shots[k]
		order, shares, offsets := make([]int, len(shot.Traces)), make([]float64, len(shot.Traces)), make([]float64, len(shot.Traces))
		for n, t := range shot.Traces {
			order[n], shares[n], offsets[n] = n, noiseShare(slices.Concat(t.Noise, t.Samples)), a.Offset(shot, t)
		}
		slices.SortStableFunc(order, func(m, n int) int {
			return cmp.Or(cmp.Compare(shot.Traces[m].Component, shot.Traces[n].Component), cmp.Compare(offsets[m], offsets[n]))
		})
		var channels []int
		for place, n := range order {
			var around []float64
			for _, m := range order[max(min(place-neighbours/2, len(order)-neighbours-1), 0):min(max(place+neighbours/2, neighbours)+1, len(order))] {
				if shot.Traces[m].Component == shot.Traces[n].Component {
					around = append(around, shares[m])
				}
			}
			if shares[n] > leastNoise && shares[n] > contrast*quantile(around, 0.25) {
				channels, shot.Traces[n].Fault = append(channels, shot.Traces[n].Channel), "noisy"
			}
		}
		if channels == nil {
			continue
		}
		list := channelList(channels)
		if files[list] == nil {
			lists = append(lists, list)
		}
		if files[list] = append(files[list], shot.Files...); a.mend {
			shot.Traces = slices.DeleteFunc(shot.Traces, func(t fieldsurvey.Trace) bool {
				if t.Fault != "" {
					shot.LeftOut = append(shot.LeftOut, t)
				}
				return t.Fault != ""
			})
		}
	}
	for _, list := range lists {
		a.report(files[list], "noisy: "+list, "left out", "dropChannels leaves them out")
	}
}

// noiseShare is the part of a trace's energy that is there all the time, as its quieter stretches show.
func noiseShare(samples []float64) float64 {
	const stretches = 8
	if len(samples) < 8*stretches {
		return 0
	}
	var powers []float64
	for k := range stretches {
		powers = append(powers, stat.Variance(samples[k*len(samples)/stretches:(k+1)*len(samples)/stretches], nil))
	}
	// Soft ground may ring to the record's end, but is quiet before the waves come.
	opening := stat.MomentAbout(2, samples[:len(samples)/(2*stretches)], stat.Mean(samples, nil), nil)
	return min(quantile(powers, 0.25), 8*opening) / stat.Mean(powers, nil)
}

// channelList names every one, since the crew must find each.
func channelList(channels []int) string {
	channels = slices.Compact(slices.Sorted(slices.Values(channels)))
	return map[bool]string{true: "channel ", false: "channels "}[len(channels) == 1] + strings.Join(strings.Fields(strings.Trim(fmt.Sprint(channels), "[]")), ", ")
}
