package checkpoint

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"
)

// Synthetic observations take many times longer than an iteration, so they are kept for restarts.

const observationsPattern = "observations/stage%02d-shot%04d.bin"

type observationsHeader struct {
	Problem  string  `json:"problem"`
	Stage    string  `json:"stage"`
	Numerics string  `json:"numerics"`
	TimeStep float64 `json:"timeStep"`
	Traces   int     `json:"traces"`
	Samples  int     `json:"samples"`
}

// Observations is one stage's cache.
type Observations struct {
	Series
	Stage    int
	Numerics string // identifies the discrete problem
	TimeStep float64
	Samples  int
}

func (o Observations) file(shot, traces int) (string, observationsHeader) {
	return fmt.Sprintf(observationsPattern, o.Stage+1, shot+1),
		observationsHeader{o.Identity.Problem, o.Identity.Stages[o.Stage], o.Numerics, o.TimeStep, traces, o.Samples}
}

// Has reports whether a shot's traces are in the cache, whole and made for this problem.
func (o Observations) Has(shot, traces int) (bool, error) {
	name, want := o.file(shot, traces)
	var got observationsHeader
	switch err := readContainer(o.Store, name, &got, nil); {
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, errDamaged), errors.Is(err, ErrNewer):
		return false, nil
	case err != nil:
		return false, fmt.Errorf("%s: %w", name, err)
	}
	return got == want, nil
}

// Save adds a shot.
func (o Observations) Save(shot int, traces [][]float64) error {
	name, h := o.file(shot, len(traces))
	arrays := make([]any, len(traces))
	for k, trace := range traces {
		arrays[k] = trace
	}
	return o.Store.Write(name, func(w io.Writer) error { return writeContainer(w, h, arrays...) })
}

// Load reads a shot that the cache has.
func (o Observations) Load(shot, count int) ([][]float64, error) {
	name, _ := o.file(shot, count)
	traces := make([][]float64, count)
	err := readContainer(o.Store, name, &observationsHeader{}, func(r *reader) {
		for k := range traces {
			traces[k] = readArray[float64](r, o.Samples)
		}
	})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return traces, nil
}

// DropOthers removes the other stages' observations.
func (o Observations) DropOthers() error {
	names, err := list(o.Store, "observations/stage[0-9][0-9]-shot[0-9]*.bin")
	own, _ := o.file(0, 0)
	own, _, _ = strings.Cut(own, "-")
	for _, name := range names {
		if !strings.HasPrefix(name, own) {
			err = errors.Join(err, o.Store.Remove(name))
		}
	}
	return err
}
