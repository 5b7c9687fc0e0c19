package noise

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/internal/format/seismic"
)

// A seismograph that is left listening saves one record after another. Only one file is in memory at a time.

// indexSpreads takes the files that hold records from among the tables.
func (f *folder) indexSpreads() error {
	var tables []string
	for _, name := range f.tables {
		_, err := f.readSpread(name)
		switch {
		case errors.Is(err, seismic.ErrNoRecords):
			tables = append(tables, name)
		case err != nil:
			return err
		default:
			f.spreads = append(f.spreads, name)
		}
	}
	f.tables = tables
	return nil
}

// spread is the channels of one record, by station, with the interval that they share.
type spread struct {
	samples  map[*station]*[3][]float64
	interval float64
}

// readSpread starts another record wherever a channel comes again.
func (f *folder) readSpread(name string) (records []spread, err error) {
	data, err := f.readAll(name)
	if err != nil {
		return nil, err
	}
	file, err := seismic.Read(name, data, seismic.Options{})
	if err != nil {
		return nil, err
	}
	for _, t := range file.Traces {
		if t.Auxiliary || t.Dead || t.Component == seismic.Strain {
			continue
		} else if t.Measures != "" {
			f.leaveOut(t)
			continue
		} else if !(t.Interval >= 1e-5) {
			return nil, fmt.Errorf("%s: it gives no time between samples, or one under 10 µs", name)
		}
		s, err := f.stationOf(t, file)
		if err != nil {
			return nil, err
		}
		if t.Descaling != 0 {
			floats.Scale(t.Descaling, t.Samples)
		}
		if len(records) == 0 || !records[len(records)-1].take(s, t) {
			records = append(records, spread{map[*station]*[3][]float64{}, t.Interval})
			records[len(records)-1].take(s, t)
		}
	}
	return records, nil
}

// stationOf goes by the position where the traces have their own, and else by the channel's number.
func (f *folder) stationOf(t seismic.Trace, file *seismic.File) (*station, error) {
	name := strconv.Itoa(t.Channel)
	placed := t.Receiver != nil && !slices.Equal(file.Traces[0].Receiver, file.Traces[len(file.Traces)-1].Receiver)
	if !placed {
		return f.station("", name)
	}
	var place [2]float64
	copy(place[:], t.Receiver)
	floats.Scale(cmp.Or(file.UnitLength, 1), place[:])
	for _, s := range f.stations {
		if s.place != nil && *s.place == place {
			return s, nil
		}
		if s.name == name { // the spread has moved
			name = fmt.Sprintf("%d at %g m", t.Channel, place[0])
		}
	}
	s, err := f.station("", name)
	if err == nil {
		s.place = &place
	}
	return s, err
}

// take is false if the record has no room for the trace.
func (r spread) take(s *station, t seismic.Trace) bool {
	r.samples[s] = cmp.Or(r.samples[s], &[3][]float64{})
	for _, k := range slots(t) {
		if r.samples[s][k] == nil && t.Interval == r.interval {
			r.samples[s][k], s.channels[k] = t.Samples, &channel{}
			return true
		}
	}
	return false
}

// spreadWindows cuts each record into windows of one length.
func (f *folder) spreadWindows(use func(window)) error {
	for _, name := range f.spreads {
		records, err := f.readSpread(name)
		if err != nil {
			return err
		}
		for _, r := range records {
			f.cut(r, use)
		}
	}
	return nil
}

func (f *folder) cut(r spread, use func(window)) {
	length := 0
	for _, channels := range r.samples {
		length = max(length, len(channels[0]))
	}
	count := quickLength(min(length, int(longestWindow/r.interval)))
	for first := 0; float64(count)*r.interval >= shortestWindow && first+count <= length; first += count {
		w := window{duration: float64(count) * r.interval, stations: make([][3]segment, len(f.stations))}
		for n, s := range f.stations {
			for k, samples := range cmp.Or(r.samples[s], &[3][]float64{}) {
				if first+count <= len(samples) {
					w.stations[n][k].samples = samples[first : first+count]
				}
			}
		}
		use(w)
	}
}

// quickLength is the greatest count up to a limit that has no prime factor over 5, which a Fourier transform needs to be quick.
func quickLength(limit int) int {
	for count := limit; count > 1; count-- {
		rest := count
		for _, factor := range []int{2, 3, 5} {
			for rest%factor == 0 {
				rest /= factor
			}
		}
		if rest == 1 {
			return count
		}
	}
	return 1
}
