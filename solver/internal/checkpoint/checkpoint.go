// Package checkpoint saves and restores an inversion's state, and caches its synthetic observations.
package checkpoint

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"slices"

	"github.com/terrafwi/terrafwi/solver/internal/optimize"
)

// Store is a run's folder. Write must replace a file whole or not at all.
type Store interface {
	fs.FS
	Write(name string, content func(io.Writer) error) error
	Remove(name string) error
}

// ErrForeign means that the folder's checkpoints belong to another problem.
var ErrForeign = errors.New("it belongs to a different problem")

const (
	namePattern = "checkpoints/stage%02d-iteration%07d.ckpt" // sorts in the order of writing
	nameGlob    = "checkpoints/stage[0-9][0-9]-iteration[0-9]*.ckpt"

	// Kept is how many of the latest checkpoints stay, besides each stage's last.
	Kept = 2
)

// Series is one problem's checkpoints in a store.
type Series struct {
	Store    Store
	Identity Identity
}

type header struct {
	Identity // of the stages begun
	*optimize.State
	Pairs     int `json:"pairs"` // within the file, as in format 1
	PairFiles int `json:"pairFiles"`
}

// Name is the file that holds a state.
func Name(s *optimize.State) string { return fmt.Sprintf(namePattern, s.Stage+1, s.Iteration) }

// Save writes a checkpoint, and then prunes the older ones.
func (c Series) Save(s *optimize.State) error {
	unneeded, err := c.savePairs(s)
	if err != nil {
		return err
	}
	h := header{Identity: Identity{c.Identity.Problem, c.Identity.Stages[:s.Stage+1]}, State: s, PairFiles: len(s.Pairs)}
	if err := c.Store.Write(Name(s), func(w io.Writer) error { return writeContainer(w, h, s.X, s.Gradient, s.Sensitivity) }); err != nil {
		return err
	}
	return c.prune(Name(s), unneeded)
}

// list returns the names that match a pattern, in order. The folder's part of the pattern is literal.
// Unlike fs.Glob it reports a listing that fails: only a folder that does not exist is empty.
func list(store fs.FS, pattern string) (names []string, err error) {
	folder := path.Dir(pattern)
	entries, err := fs.ReadDir(store, folder)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for _, entry := range entries {
		name := path.Join(folder, entry.Name())
		if matches, _ := path.Match(pattern, name); matches { // the patterns are well formed
			names = append(names, name)
		}
	}
	return names, nil
}

// prune also removes any that follow the latest. Those were damaged, or the run would have resumed from them.
func (c Series) prune(latest string, unneeded []string) error {
	names, err := list(c.Store, nameGlob)
	if err != nil {
		return err
	}
	stage := func(name string) string { return name[:len("checkpoints/stage00")] }
	last := slices.Index(names, latest)
	if last < 0 {
		return &fs.PathError{Op: "list", Path: latest, Err: errors.New("it was just written, but its folder does not show it")}
	}
	for k, name := range names {
		if k > last || (k <= last-Kept && stage(name) == stage(names[k+1])) {
			unneeded = slices.Insert(unneeded, 0, name) // before its pairs
		}
	}
	for _, name := range unneeded {
		if err := c.Store.Remove(name); err != nil {
			return err
		}
	}
	return nil
}

// Latest returns the newest state that is whole, or nil if there is none, and the damaged files it passed over.
// If a pair is damaged that the checkpoint before needs too, the state comes without it and the older ones, which only slows the next steps.
// A file that cannot be read is not damaged: that is an error.
// The problem's vectors have the given length, and its nodal arrays the given nodes.
func (c Series) Latest(length, nodes int) (state *optimize.State, damaged []string, err error) {
	names, err := list(c.Store, nameGlob)
	if err != nil {
		return nil, nil, err
	}
	for _, name := range slices.Backward(names) {
		loaded, lost, err := c.load(name, length, nodes)
		switch {
		case errors.Is(err, errDamaged):
			damaged = append(damaged, name)
		case err != nil:
			return nil, nil, fmt.Errorf("%s: %w", name, err)
		case state != nil && (lost != "" || loaded.Iteration < state.Iteration-1):
			return state, damaged, nil
		case lost == "":
			return loaded, damaged, nil
		default:
			state, damaged = loaded, append(damaged, lost)
		}
	}
	return state, damaged, nil
}

func (c Series) load(name string, length, nodes int) (s *optimize.State, lost string, err error) {
	s = &optimize.State{}
	h := header{State: s}
	err = readContainer(c.Store, name, &h, func(r *reader) {
		if r.err = c.check(h.Identity); r.err == nil && (len(h.Stages) != s.Stage+1 || len(s.History) == 0 || h.PairFiles > s.Iteration) {
			r.err = errDamaged
		}
		s.X, s.Gradient, s.Sensitivity = readArray[float64](r, length), readArray[float64](r, length), readArray[float32](r, nodes)
		for k := 0; k < h.Pairs && r.err == nil; k++ {
			s.Pairs = append(s.Pairs, readPair(r, length))
		}
	})
	if err == nil {
		lost, err = c.loadPairs(s, h.PairFiles)
	}
	return s, lost, err
}

func (c Series) check(saved Identity) error {
	if saved.Problem != c.Identity.Problem {
		return fmt.Errorf("%w: the domain, models, survey, optimizer or solver settings differ", ErrForeign)
	}
	for k, stage := range saved.Stages {
		if k >= len(c.Identity.Stages) || stage != c.Identity.Stages[k] {
			return fmt.Errorf("%w: stage %d has begun, and has since been changed or removed", ErrForeign, k+1)
		}
	}
	return nil
}
