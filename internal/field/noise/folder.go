package noise

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/format/seismic"
)

// folder is an index of one array's files. They are either continuous, with channels that are matched by their clocks,
// or else spreads, each of which holds all the channels for a while.
type folder struct {
	fsys      fs.FS
	name      string
	stations  []*station
	spreads   []string // files
	tables    []string // files that hold no records
	workbooks []string
	others    []string // what its sensors of other kinds measure
}

// station has its vertical channel first.
type station struct {
	name, network string
	channels      [3]*channel
	place, globe  *[2]float64 // from the headers, as a seismic.Piece has them
}

// channel is one of a continuous record.
type channel struct {
	network, station, sensor string // as the files name them
	files                    []stretch
	interval                 float64 // s
	longest                  float64 // s without a gap
	since, end               time.Time
}

type stretch struct {
	file  string
	start time.Time
}

func openFolder(fsys fs.FS, name string) (*folder, error) {
	names, err := fieldsurvey.ListFolder(fsys, name)
	if err != nil {
		return nil, err
	}
	f := &folder{fsys: fsys, name: name}
	for _, file := range names {
		if fieldsurvey.IsWorkbook(file) {
			f.workbooks = append(f.workbooks, file)
		} else if err := f.index(file); errors.Is(err, seismic.ErrNotContinuous) {
			f.tables = append(f.tables, file)
		} else if err != nil {
			return nil, err
		}
	}
	if f.stations == nil {
		if err := f.indexSpreads(); err != nil {
			return nil, err
		}
	}
	f.stations = slices.DeleteFunc(f.stations, func(s *station) bool { return s.channels[0] == nil })
	if len(f.stations) == 0 {
		return nil, fmt.Errorf("%s: none of its %d files holds the record of a vertical sensor; solver inspect says why of each", name, len(names))
	}
	return f, nil
}

// pieces reads a continuous file.
func (f *folder) pieces(name string, wanted func(*seismic.Node) bool, use func(seismic.Piece) (more bool, err error)) error {
	file, err := f.fsys.Open(name)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	for piece, err := range seismic.Pieces(name, file, wanted) {
		more := false
		if err == nil {
			more, err = use(piece)
		}
		if !more || err != nil {
			return err
		}
	}
	return nil
}

func (f *folder) index(name string) error {
	const slowest, fastest = 0.2, 1e-4 // s between samples: slower channels are a logger's own, such as its temperature
	return f.pieces(name, func(*seismic.Node) bool { return false }, func(p seismic.Piece) (bool, error) {
		if p.Interval > slowest {
			return true, nil
		} else if p.Measures != "" {
			f.leaveOut(p.Trace)
			return true, nil
		} else if p.Interval < fastest {
			return false, fmt.Errorf("%s: it has %.0f samples a second, and the limit for noise is %.0f", name, 1/p.Interval, 1/fastest)
		}
		s, err := f.station(p.Node.Network, cmp.Or(p.Node.Station, strings.TrimSuffix(path.Base(name), path.Ext(name))))
		if err != nil {
			return false, err
		}
		s.place, s.globe = cmp.Or(s.place, p.Place), cmp.Or(s.globe, p.Globe)
		c, err := s.channel(p.Trace, *p.Node)
		if err != nil {
			return false, fmt.Errorf("%s: %w", name, err)
		}
		c.add(name, p)
		return true, nil
	})
}

func (f *folder) leaveOut(t seismic.Trace) {
	if !slices.Contains(f.others, t.Measures) {
		f.others = append(f.others, t.Measures)
	}
}

// fullName has the network too, if another has a station of the same name.
func (f *folder) fullName(s *station) string {
	if slices.ContainsFunc(f.stations, func(other *station) bool { return other != s && other.name == s.name }) {
		return s.network + "." + s.name
	}
	return s.name
}

func (f *folder) station(network, name string) (*station, error) {
	k := slices.IndexFunc(f.stations, func(s *station) bool { return s.name == name && s.network == network })
	if k < 0 {
		if k = len(f.stations); k == MaxStations {
			return nil, fmt.Errorf("%s: it has over the limit of %d stations: give some of them", f.name, MaxStations)
		}
		f.stations = append(f.stations, &station{name: name, network: network})
	}
	return f.stations[k], nil
}

// slots are the places among a station's channels that a trace may take. The direction of a horizontal one does not matter.
func slots(t seismic.Trace) []int {
	if t.Component == "" || t.Component == seismic.Z {
		return []int{0}
	}
	return []int{1, 2}
}

func (s *station) channel(t seismic.Trace, node seismic.Node) (*channel, error) {
	places := slots(t)
	for _, k := range places {
		if s.channels[k] == nil {
			s.channels[k] = &channel{network: node.Network, station: node.Station, sensor: node.Sensor, interval: t.Interval}
		}
		if s.channels[k].sensor == node.Sensor {
			return s.channels[k], nil
		}
	}
	return nil, fmt.Errorf("station %q has both %q and %q for one direction: keep the files of one sensor", s.name, s.channels[places[0]].sensor, node.Sensor)
}

func (c *channel) add(file string, p seismic.Piece) {
	start := p.Node.Start
	if len(c.files) == 0 || c.files[len(c.files)-1].file != file {
		c.files = append(c.files, stretch{file, start})
	}
	if math.Abs(start.Sub(c.end).Seconds()) > p.Interval/2 {
		c.since = start
	}
	c.end = start.Add(seconds(float64(p.Count) * p.Interval))
	c.longest = max(c.longest, c.end.Sub(c.since).Seconds())
}

func seconds(value float64) time.Duration {
	return time.Duration(math.Round(value * float64(time.Second)))
}

// spans says when the first few stations recorded.
func (f *folder) spans() string {
	var spans []string
	for _, s := range f.stations {
		if c := s.channels[0]; c.files != nil {
			spans = append(spans, fmt.Sprintf("%s from %s to %s", f.fullName(s), c.files[0].start.Format(time.DateTime), c.end.Format(time.DateTime)))
		}
	}
	return fieldsurvey.FileList(spans)
}

func (f *folder) readAll(name string) ([]byte, error) {
	file, err := f.fsys.Open(name)
	if err != nil {
		return nil, err
	}
	data, err := seismic.ReadAll(name, file)
	return data, errors.Join(err, file.Close())
}
