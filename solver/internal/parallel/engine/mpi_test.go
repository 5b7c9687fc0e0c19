//go:build mpi

package engine

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/terrafwi/terrafwi/internal/testkit/mpitest"
	"github.com/terrafwi/terrafwi/solver/internal/parallel/comm"
)

func init() { runtime.LockOSThread() }

// Under mpirun the test binary is a rank. Its arguments are a split and the file for the outcome.
func TestMain(m *testing.M) {
	if !mpitest.Launched() {
		os.Exit(m.Run())
	}
	if err := rank(os.Args[1], os.Args[2]); err != nil {
		log.Fatal(err)
	}
}

func rank(order, file string) error {
	world, leave, err := comm.Join()
	if err != nil {
		return err
	}
	if world.Rank() != 0 {
		defer leave()
		return Follow(context.Background(), world)
	}
	var how split
	if err := json.Unmarshal([]byte(order), &how); err != nil {
		return err
	}
	result, err := compute(context.Background(), world, how)
	if err != nil {
		return err
	}
	Dismiss(world)
	leave()
	data, err := json.Marshal(result)
	if err != nil {
		return err
	}
	return os.WriteFile(file, data, 0o644)
}

func TestRanks_changeOnlyRounding(t *testing.T) {
	for _, c := range []struct {
		ranks int
		how   split
	}{
		{1, split{Shots: 1}},
		{2, split{1, 1, 1, [2]int{1, 2}, one, false, false, 0}},
		{2, split{1, 1, 1, [2]int{2, 1}, [2]int{2, 2}, true, false, 0}},
		{3, split{1, 1, 1, [2]int{1, 3}, one, false, false, 0}},
		{4, split{1, 1, 1, [2]int{2, 2}, one, false, false, 0}},
		{16, split{1, 1, 1, [2]int{4, 4}, one, false, false, 0}},
		{2, split{3, 2, 2, one, one, false, false, 0}},
		{5, split{3, 2, 1, [2]int{1, 2}, one, false, false, 0}}, // one rank idles
		{2, split{1, 1, 1, [2]int{1, 2}, [2]int{1, 2}, true, true, 0}},
		{4, split{1, 1, 1, [2]int{1, 4}, one, false, true, 0}},
		{5, split{3, 2, 1, [2]int{1, 2}, one, false, true, 0}},
		{4, split{3, 2, 1, [2]int{2, 1}, one, false, false, 4}},
		{2, split{3, 1, 1, [2]int{1, 2}, one, false, true, 4}},
		{16, split{Shots: 3}},
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			order, _ := json.Marshal(c.how)
			file := filepath.Join(t.TempDir(), "outcome.json")
			if output, err := mpitest.Command(t.Context(), c.ranks, os.Args[0], string(order), file).CombinedOutput(); err != nil {
				t.Fatalf("%v\n%s", err, output)
			}
			var got outcome
			data, err := os.ReadFile(file)
			if err == nil {
				err = json.Unmarshal(data, &got)
			}
			if err != nil {
				t.Fatal(err)
			}
			checkSame(t, got, alone(t, split{Shots: c.how.Shots, Margin: c.how.Margin}))
		})
	}
}
