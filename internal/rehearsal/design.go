package rehearsal

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"slices"

	"github.com/terrafwi/terrafwi/internal/field/fieldsurvey"
	"github.com/terrafwi/terrafwi/internal/field/records"
	"github.com/terrafwi/terrafwi/internal/fit"
	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/image"
	"github.com/terrafwi/terrafwi/internal/layers"
	"github.com/terrafwi/terrafwi/internal/run/derived"
	"github.com/terrafwi/terrafwi/solver/problem"
)

// Forecast is what a survey would show of its ground's layers.
type Forecast struct {
	*image.Image
	Line bool

	// Diameters are those of the smallest void that would be found at each point, in metres. They may be infinite.
	Points    ground.Points
	Diameters []float64

	layers ground.Model // as they were fitted
}

// Foresee makes up the records without the bodies, and fits them as a run would.
func (s Survey) Foresee(workers fit.Workers) (*Forecast, error) {
	survey, err := s.Record(workers, nil)
	if err != nil {
		return nil, err
	}
	options := layers.Options{Withheld: records.ToWithhold(survey.Shots)}
	e, err := layers.Begin(survey, options)
	if err == nil {
		err = e.Finish(workers.Context, survey, options, layers.Pace{Threads: workers.Threads})
	}
	if err != nil {
		return nil, err
	}
	f := &Forecast{Image: image.New(e, nil, image.Options{RockVs: ground.HardRock}), Line: e.Scales.IsLine(), layers: e.Parts[0].Best.Flattened()}
	if f.Answer.Vs30 == nil {
		return nil, fmt.Errorf("this survey would give no answer: %s", f.Answer.Doubts[0])
	}
	f.Points, f.Diameters, err = layers.SmallestVoids(survey, options, f.layers, workers)
	return f, err
}

// Proposal is a square grid.
type Proposal struct {
	Side, ShotsPerSide int
	Spacing            float64 // m
	Diameter           float64 // m: of the smallest void that it would find at the depth
}

// Propose looks for the grid with the fewest geophones that finds a void under a square of some width. All are in metres.
// If none does, it returns the best with an error.
func (s Survey) Propose(f *Forecast, diameter, depth, width float64, workers fit.Workers) (best Proposal, err error) {
	const (
		leastWidth = 3 // depths: a shorter spread has no waves that reach the void
		mostSide   = 20
	)
	best.Diameter, width = math.Inf(1), max(width, leastWidth*depth)
	for _, side := range []int{5, 7, 10, 14, mostSide} {
		for _, shots := range []int{3, 5} {
			p := Proposal{Side: side, ShotsPerSide: shots, Spacing: math.Ceil(4*width/float64(side-1)) / 4}
			s.Shots = Grid(side, shots, p.Spacing)
			if p.Diameter, err = s.smallestAt(depth, f.layers, workers); err != nil {
				return best, err
			}
			if p.Diameter < best.Diameter {
				best = p
			}
			if p.Diameter <= diameter {
				return p, nil
			}
		}
	}
	return best, ErrOutOfReach
}

// ErrOutOfReach means that no grid would find the void.
var ErrOutOfReach = errors.New("no grid of up to 400 geophones and 25 shots would find it")

func (s Survey) smallestAt(depth float64, fitted ground.Model, workers fit.Workers) (float64, error) {
	survey, err := s.Record(workers, nil)
	if err != nil {
		return 0, err
	}
	points, diameters, err := layers.SmallestVoids(survey, layers.Options{Withheld: records.ToWithhold(survey.Shots)}, fitted, workers)
	return layers.DiameterAt(layers.Summarised(points, diameters), depth), err
}

// FromRun has an earlier run's layers and receivers, some shots, and noise as strong as what its image left unexplained.
func FromRun(folder fs.FS, sources [][2]float64) (s Survey, err error) {
	// Much of the noise lies after the waves, where the fit fades the records, and in the band's weak ends.
	const perMisfit = 1.4
	d, err := derived.Read(folder)
	if err != nil || d == nil || !d.Layers.Finished() || d.Layers.Parts[0].Unexplained() {
		return s, cmp.Or(err, errors.New("the folder has no layers that were found from records"))
	}
	part := d.Layers.Parts[0]
	if len(part.Scales.Receivers) == 0 || len(d.Layers.Parts) > 1 {
		return s, errors.New("the run must be of an area or a short line, and of this release")
	}
	s = Survey{Ground: part.Best.Flattened(), Noise: perMisfit * math.Sqrt(part.Residual.Whole/(1-part.Residual.Whole))}
	s.Ground.Relief, s.Ground.Scales = 0, nil
	var geophones []problem.Trace
	for k, at := range part.Scales.Receivers {
		geophones = append(geophones, problem.Trace{Receiver: k + 1, At: at, Component: problem.Z})
	}
	for k, at := range slices.Compact(sources) {
		s.Shots = append(s.Shots, withTraces(fieldsurvey.Shot{Name: fmt.Sprint("shot", k+1), Source: at}, geophones))
	}
	return s, checkLayout(s.Shots)
}
