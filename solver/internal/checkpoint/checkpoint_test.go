package checkpoint

import (
	"bytes"
	"encoding/binary"
	"errors"
	"flag"
	"hash/crc32"
	"io"
	"maps"
	"os"
	"slices"
	"testing"
	"testing/fstest"

	"github.com/google/go-cmp/cmp"

	"github.com/terrafwi/terrafwi/solver/internal/optimize"
	"github.com/terrafwi/terrafwi/solver/problem"
)

type memoryStore struct{ fstest.MapFS }

func (s memoryStore) Write(name string, content func(io.Writer) error) error {
	var data bytes.Buffer
	err := content(&data)
	s.MapFS[name] = &fstest.MapFile{Data: data.Bytes()}
	return err
}

func (s memoryStore) Remove(name string) error {
	delete(s.MapFS, name)
	return nil
}

func sampleProblem() problem.Problem {
	stage := problem.Stage{Pulse: problem.Pulse{Name: "p", Ricker: &problem.Ricker{Center: 0.1, Frequency: 15}}, Duration: 0.3, Iterations: 5}
	return problem.Problem{
		Domain:  problem.Domain{X: problem.Range{-1, 1}, Y: problem.Range{0, 2}, Depth: 2, ElementSize: 1, Order: 2},
		Initial: problem.Model{Layers: []problem.Level{{Material: problem.Material{Lambda: 8e7, Mu: 7e7, Density: 2000}}}},
		Shots:   []problem.Shot{{Name: "a", Point: &problem.Point{Force: 1}, Withheld: true}},
		Stages:  []problem.Stage{stage, stage}, Optimizer: problem.Optimizer{Parameters: []problem.Parameter{problem.Lambda, problem.Mu}},
	}
}

func newSeries() (Series, fstest.MapFS) {
	files := fstest.MapFS{}
	return Series{memoryStore{files}, Identify(sampleProblem())}, files
}

func sampleState(stage, iteration int) *optimize.State {
	return &optimize.State{
		Stage: stage, StageIteration: 1, Iteration: iteration, Misfit: 0.1 + 0.2, InitialMisfit: 1e-300, Stalled: true, WaveSolves: 9, Concluded: true,
		Stops: []optimize.Stop{optimize.Converged}, Fits: []optimize.Fit{{Shot: 1, Misfit: 2, Correlation: 0.5}},
		History: []optimize.Row{{Stage: 1, Iteration: 2, Misfit: 3, Penalty: 4, Step: 5, WaveSolves: 6, ModelError: &[2]float64{0.25, 0.125}}},
		X:       []float64{80, 1.0 / 3}, Gradient: []float64{-1e-20, 0}, Sensitivity: []float32{1},
		Pairs: []optimize.Pair{{Step: []float32{1, 2}, Misfit: []float32{3, 4}, Penalty: []float32{5, 6}}, {Step: []float32{7, 8}, Misfit: []float32{9, 0}, Penalty: []float32{}}},
	}
}

func save(t *testing.T, c Series, states ...*optimize.State) {
	t.Helper()
	for _, s := range states {
		if err := c.Save(s); err != nil {
			t.Fatal(err)
		}
	}
}

var writeFixture = flag.Bool("write-fixture", false, "write the checkpoint in testdata, if there is none for this format")

// Each format's files were written when it was new. They must keep loading, under the same problem.
func TestLatest_readsEachFormat(t *testing.T) {
	want := sampleState(1, 7)
	for format, names := range map[string]map[string]string{
		"1": {"format1.ckpt": Name(want)},
		"2": {"format2.ckpt": Name(want), "format2-pair6.bin": pairName(want, 1), "format2-pair7.bin": pairName(want, 0)},
	} {
		c, files := newSeries()
		save(t, c, want)
		written := maps.Clone(files)
		clear(files)
		for fixture, name := range names {
			data, err := os.ReadFile("testdata/" + fixture)
			if *writeFixture && errors.Is(err, os.ErrNotExist) {
				data, err = written[name].Data, os.WriteFile("testdata/"+fixture, written[name].Data, 0o644)
			}
			if err != nil {
				t.Fatal(err)
			}
			files[name] = &fstest.MapFile{Data: data}
		}
		for range 2 { // as it is, and once it has been saved again
			got, damaged, err := c.Latest(2, 1)
			if diff := cmp.Diff(want, got); diff != "" || damaged != nil || err != nil {
				t.Fatalf("format %s: damaged %v, error %v:\n%s", format, damaged, err, diff)
			}
			save(t, c, got)
		}
	}
}

// history is the states of a stage's first iterations, whose pairs each hold their iteration's number.
func history(iterations, pairs int) (states []*optimize.State) {
	var made []optimize.Pair
	for k := 1; k <= iterations; k++ {
		s := sampleState(0, k)
		made = append(made, optimize.Pair{Step: []float32{float32(k), 0}, Misfit: []float32{1, 2}, Penalty: []float32{}})
		s.Pairs, s.Concluded = made[max(k-pairs, 0):], false
		states = append(states, s)
	}
	return states
}

func TestSave_writesOnlyTheNewPair(t *testing.T) {
	c, files := newSeries()
	states := history(9, 3)
	save(t, c, states[:8]...)
	before := maps.Clone(files)
	save(t, c, states[8])
	maps.DeleteFunc(files, func(name string, file *fstest.MapFile) bool { return before[name] == file })
	if got, want := slices.Sorted(maps.Keys(files)), []string{pairName(states[8], 0), Name(states[8])}; !slices.Equal(got, want) || len(before) != 6 {
		t.Errorf("it wrote %v beside %d files", got, len(before))
	}
}

func TestLatest_losesLittleWithAPair(t *testing.T) {
	states := history(9, 3)
	last, shortened := states[8], *states[8]
	shortened.Pairs = last.Pairs[2:]
	for age, want := range []*optimize.State{states[7], &shortened} {
		for _, spoil := range []func(fstest.MapFS, string){
			func(files fstest.MapFS, name string) { delete(files, name) },
			func(files fstest.MapFS, name string) { files[name].Data[30]++ },
		} {
			c, files := newSeries()
			save(t, c, states...)
			spoil(files, pairName(last, age))
			got, damaged, err := c.Latest(2, 1)
			if diff := cmp.Diff(want, got); diff != "" || !slices.Equal(damaged, []string{pairName(last, age)}) || err != nil {
				t.Errorf("age %d: damaged %v, error %v:\n%s", age, damaged, err, diff)
			}
		}
	}
}

func TestLatest_fallsBackFromAnyDamage(t *testing.T) {
	c, files := newSeries()
	older, newer := history(2, 2)[0], history(2, 2)[1]
	save(t, c, older, newer)
	whole := files[Name(newer)].Data
	for at := range whole {
		flipped := slices.Clone(whole)
		flipped[at] ^= 1 << (at % 8)
		for _, data := range [][]byte{flipped, whole[:at]} {
			files[Name(newer)].Data = data
			got, damaged, err := c.Latest(2, 1)
			if err != nil || !slices.Equal(damaged, []string{Name(newer)}) || !cmp.Equal(got, older) {
				t.Fatalf("damage at byte %d: got %+v, damaged %v, error %v", at, got, damaged, err)
			}
		}
	}
}

func TestLatest_refusesALaterFormat(t *testing.T) {
	c, files := newSeries()
	save(t, c, sampleState(0, 1))
	data := files[Name(sampleState(0, 1))].Data
	data[len(magic)]++
	binary.LittleEndian.PutUint32(data[len(data)-4:], crc32.Checksum(data[:len(data)-4], castagnoli))
	if _, _, err := c.Latest(2, 1); !errors.Is(err, ErrNewer) {
		t.Errorf("got %v", err)
	}
}

func TestLatest_knowsItsProblem(t *testing.T) {
	for name, c := range map[string]struct {
		edit    func(*problem.Problem)
		foreign bool
	}{
		"more iterations":         {func(p *problem.Problem) { p.Stages[0].Iterations, p.Stages[0].Tolerance = 9, 0.1 }, false},
		"another stage":           {func(p *problem.Problem) { p.Stages = append(p.Stages, p.Stages[0]) }, false},
		"a stage not yet begun":   {func(p *problem.Problem) { p.Stages[1].Duration = 1 }, false},
		"less memory":             {func(p *problem.Problem) { p.WavefieldMemory = 1 }, false},
		"a stage that has begun":  {func(p *problem.Problem) { p.Stages[0].Pulse.Ricker.Frequency += 1e-6 }, true},
		"another model":           {func(p *problem.Problem) { p.Initial.Layers[0].Mu++ }, true},
		"values that swap places": {func(p *problem.Problem) { p.Domain.X, p.Domain.Y = p.Domain.Y, p.Domain.X }, true},
		"a shot let in":           {func(p *problem.Problem) { p.Shots[0].Withheld = false }, true},
	} {
		series, _ := newSeries()
		save(t, series, sampleState(0, 2))
		edited := sampleProblem()
		c.edit(&edited)
		series.Identity = Identify(edited)
		if state, _, err := series.Latest(2, 1); errors.Is(err, ErrForeign) != c.foreign || (state == nil) != c.foreign {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestSave_keepsTheLatestTwoAndEachStagesLast(t *testing.T) {
	c, files := newSeries()
	files["checkpoints/notes.txt"] = &fstest.MapFile{}
	for iteration := range 12 {
		save(t, c, sampleState(iteration/6, iteration))
	}
	want := []string{"checkpoints/notes.txt", Name(sampleState(0, 5)), Name(sampleState(1, 10)), Name(sampleState(1, 11))}
	for _, pair := range [][2]int{{0, 3}, {0, 4}, {0, 5}, {1, 9}, {1, 10}, {1, 11}} {
		want = append(want, pairName(sampleState(pair[0], pair[1]), 0))
	}
	slices.Sort(want)
	if diff := cmp.Diff(want, slices.Sorted(maps.Keys(files))); diff != "" {
		t.Error(diff)
	}
}

// forgetfulStore lists none of what is written to it, as a network file system with a stale cache may.
type forgetfulStore struct{ memoryStore }

func (forgetfulStore) Write(string, func(io.Writer) error) error { return nil }

func TestSave_prunesNothingUnlessItSeesWhatItWrote(t *testing.T) {
	c, files := newSeries()
	save(t, c, sampleState(0, 1), sampleState(0, 2))
	before := len(files)
	c.Store = forgetfulStore{memoryStore{files}}
	if err := c.Save(sampleState(0, 3)); err == nil || len(files) != before {
		t.Errorf("got %v, and %d files are left", err, len(files))
	}
}

func TestObservations(t *testing.T) {
	c, files := newSeries()
	first, second := Observations{c, 0, "a", 0.001, 2}, Observations{c, 1, "a", 0.001, 2}
	traces := [][]float64{{1, 2}, {3, 1e-300}}
	if err := errors.Join(first.Save(3, traces), second.Save(3, traces), second.DropOthers()); err != nil {
		t.Fatal(err)
	}
	has := func(o Observations) bool {
		found, err := o.Has(3, 2)
		if err != nil {
			t.Fatal(err)
		}
		return found
	}
	if got, err := second.Load(3, 2); err != nil || !cmp.Equal(got, traces) || !has(second) || len(files) != 1 {
		t.Errorf("got %v, %v, in %d files", got, err, len(files))
	}
	if has(Observations{c, 1, "b", 0.001, 2}) {
		t.Error("the cache serves other numerics")
	}
	if second.TimeStep = 0.002; has(second) || has(first) {
		t.Error("the cache serves another time axis, or a stage that was dropped")
	}
}
