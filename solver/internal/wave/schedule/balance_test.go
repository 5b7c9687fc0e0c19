package schedule

import (
	"slices"
	"sync/atomic"
	"testing"
	"time"
)

func startedTracker(rows, workers int) *Tracker {
	r := NewTracker(make([]atomic.Int64, TrackerWords(rows, workers)), slices.Repeat([][2]int{{0, rows}}, workers), false)
	r.Restart(0)
	return r
}

func TestTracker_givesASlowWorkerFewerRows(t *testing.T) {
	r, none := startedTracker(40, 3), make([]float64, 3)
	r.Charge(0, 100*time.Microsecond)
	cuts := r.balance(none)
	if want := []int{0, 13, 27, 40}; !slices.Equal(cuts, want) {
		t.Errorf("with one row timed the cuts are %v, want %v", cuts, want)
	}
	for range 200 {
		for worker, took := range []time.Duration{100, 300, 100} {
			for row := cuts[worker]; row < cuts[worker+1]; row++ {
				r.Charge(row, took*time.Microsecond)
			}
		}
		cuts = r.balance(none)
	}
	// Shares of 3 : 1 : 3 are 17.1, 5.7 and 17.1 rows.
	if want := []int{0, 17, 23, 40}; !slices.Equal(cuts, want) {
		t.Errorf("got cuts %v, want %v", cuts, want)
	}
	if r.Charge(0, time.Second); !slices.Equal(r.balance(none), cuts) {
		t.Errorf("one interruption moved the cuts to %v", r.balance(none))
	}
}

func TestTracker_givesAWorkerThatIsBehindFewerRows(t *testing.T) {
	r := startedTracker(96, 3)
	r.cuts = []int{0, 32, 64, 96}
	// The second worker has nearly seven sweeps waiting for it, and the third a part of one.
	reached := []int{96, 88, 48, 32, 32, 32, 32, 32, 32, 8}
	for sweep, rows := range reached {
		for k, cut := range r.cuts {
			r.progress(sweep).cuts[k].Store(int64(cut))
		}
		r.reach(mark{sweep, rows})
	}
	if got, want := r.lags(len(reached))[1:], []float64{6.75, 0.75}; !slices.Equal(got, want) {
		t.Errorf("got the lags %v, want %v", got, want)
	}
	if cuts := r.balance(r.corrections(len(reached), 1, MaxSweeps)); cuts[1] <= 32 || cuts[2] >= 64 || cuts[2]-cuts[1] < 16 {
		t.Errorf("got the cuts %v; the second worker should lose some rows on either side", cuts)
	}
}
