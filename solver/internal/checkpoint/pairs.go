package checkpoint

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"

	"github.com/terrafwi/terrafwi/solver/internal/optimize"
)

// The L-BFGS pairs are most of a state, and each stays the same for many iterations. So each has a file of its own,
// named after the iteration that made it. A state's pairs are those of its latest iterations.

const (
	pairPattern = "checkpoints/pair-stage%02d-iteration%07d.bin"
	pairGlob    = "checkpoints/pair-stage[0-9][0-9]-iteration[0-9]*.bin"
)

// pairName is the file of the pair that was made so many iterations before a state's latest.
func pairName(s *optimize.State, age int) string {
	return fmt.Sprintf(pairPattern, s.Stage+1, max(s.Iteration-age, 0))
}

// savePairs writes those that the store lacks, and a new one in any case, since a run that went back may have left its own.
// It returns the files that no kept checkpoint will need.
func (c Series) savePairs(s *optimize.State) (unneeded []string, err error) {
	stored, err := list(c.Store, pairGlob)
	if err != nil {
		return nil, err
	}
	for k, pair := range s.Pairs {
		age := len(s.Pairs) - 1 - k
		if name := pairName(s, age); age == 0 && !s.Concluded || !slices.Contains(stored, name) {
			if err := c.Store.Write(name, func(w io.Writer) error { return writeContainer(w, struct{}{}, pair.Step, pair.Misfit, pair.Penalty) }); err != nil {
				return nil, err
			}
		}
	}
	stageStart, oldest, newest := pairName(s, s.Iteration), pairName(s, len(s.Pairs)+Kept-2), pairName(s, 0)
	return slices.DeleteFunc(stored, func(name string) bool { return name < stageStart || oldest <= name && name <= newest }), nil
}

// loadPairs reads so many, from the newest back. It stops at a file that is missing or damaged, and names it.
func (c Series) loadPairs(s *optimize.State, count int) (lost string, err error) {
	for age := range count {
		var pair optimize.Pair
		name := pairName(s, age)
		switch err := readContainer(c.Store, name, &struct{}{}, func(r *reader) { pair = readPair(r, len(s.X)) }); {
		case errors.Is(err, errDamaged), errors.Is(err, fs.ErrNotExist):
			return name, nil
		case err != nil:
			return "", fmt.Errorf("%s: %w", name, err)
		}
		s.Pairs = slices.Insert(s.Pairs, 0, pair)
	}
	return "", nil
}

func readPair(r *reader, length int) optimize.Pair {
	return optimize.Pair{Step: readArray[float32](r, length), Misfit: readArray[float32](r, length), Penalty: readArray[float32](r, length, 0)}
}
