package fieldsurvey

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// turnOpposite reverses the horizontal blows that oppose the first, so that stacking subtracts them. What a beam presses
// down is the same from either end, and cancels if the two ends count alike, so it returns each blow's share.
// Unless their directions are given as opposite, the records tell.
func turnOpposite(blows []*record, aligned []map[sensor][]float64, log *warnings) (shares []float64) {
	first, ends := blows[0], make([]int, len(blows))
	var counts [2]float64
	declared := slices.ContainsFunc(blows, func(r *record) bool { return floats.Dot(r.blow[:], first.blow[:]) < 0 })
	for i, r := range blows {
		agreement := floats.Dot(r.blow[:], first.blow[:])
		if agreement != 0 && !declared {
			var products [2]float64 // of all sensors, and of the geophones along the blow
			for _, c := range r.channels {
				if a, b := aligned[0][c.sensor()], aligned[i][c.sensor()]; a != nil && b != nil {
					along := Trace{Component: c.Component, Turn: c.turn}.Axis()
					products[0] += floats.Dot(a, b)
					products[1] += floats.Dot(a, b) * math.Pow(floats.Dot(along[:], r.blow[:]), 2)
				}
			}
			agreement = cmp.Or(products[1], products[0])
		}
		if agreement < 0 {
			ends[i] = 1
			for _, samples := range aligned[i] {
				floats.Scale(-1, samples)
			}
			log.add(r.file, "subtracted, as a blow from the opposite end")
		}
		counts[ends[i]]++
	}
	for _, end := range ends {
		shares = append(shares, counts[0]/counts[end])
	}
	return shares
}

// joinSoundings makes one shot of those that a cone or a downhole tool records, at one or two depths each, from the same
// plate. Alone, each would say nothing once its blow's own wavelet is allowed for.
func joinSoundings(shots []Shot, log *warnings) (joined []Shot) {
	var soundings []int
	for _, s := range shots {
		depths := map[float64]bool{}
		for _, t := range s.Traces {
			depths[t.Depth] = true
		}
		if len(depths) > 2 || depths[0] || s.Depth > 0 {
			joined = append(joined, s)
			continue
		}
		k := slices.IndexFunc(soundings, func(k int) bool {
			return joined[k].Source.Distance(s.Source) <= samePlate && joined[k].Direction == s.Direction && joined[k].Explosion == s.Explosion
		})
		if k < 0 {
			soundings, joined = append(soundings, len(joined)), append(joined, s)
			continue
		}
		first := &joined[soundings[k]]
		before, after := min(len(first.Traces[0].Noise), len(s.Traces[0].Noise)), min(len(first.Traces[0].Samples), len(s.Traces[0].Samples))
		first.Files, first.Traces = append(first.Files, s.Files...), append(first.Traces, s.Traces...)
		for n := range first.Traces {
			t := &first.Traces[n]
			t.Channel, t.Noise, t.Samples = n+1, t.Noise[len(t.Noise)-before:], t.Samples[:after]
		}
		log.add("", "the records of a sounding are joined into one shot, so their triggers must agree, and the first blow at each depth be from the same end")
	}
	return joined
}
