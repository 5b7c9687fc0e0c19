//go:build linux && amd64

package main

import (
	"slices"
	"sync"
	"time"

	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel"
)

// registerValues is the number of float32 in a register.
var registerValues = map[kernel.Path]int{kernel.AVX2: 8, kernel.AVX512: 16}

func seconds(work func()) float64 {
	start := time.Now()
	work()
	return time.Since(start).Seconds()
}

// together is the shortest of a few times for every thread to do its work at once.
func together(work func(thread int)) float64 {
	var times []float64
	for range 5 {
		times = append(times, seconds(func() {
			var all sync.WaitGroup
			for thread := range threads {
				all.Go(func() { work(thread) })
			}
			all.Wait()
		}))
	}
	return slices.Min(times)
}

// peakFlops is the rate of float32 fused multiply-adds, counted as two operations each.
func peakFlops(path kernel.Path) float64 {
	const twelves = 20_000_000
	loop := map[kernel.Path]func(int){kernel.AVX2: multiplyAddAVX2, kernel.AVX512: multiplyAddAVX512}[path]
	return threads * twelves * 12 * 2 * float64(registerValues[path]) / together(func(int) { loop(twelves) })
}

// triadBytes is the bytes per second of a = b + s·c, over three arrays of 64 MB in all.
func triadBytes(path kernel.Path) float64 {
	const values, passes = 64 << 20 / 4 / 3 / threads / 16 * 16, 20
	loop := map[kernel.Path]func(a, b, c *float32, vectors int){kernel.AVX2: triadAVX2, kernel.AVX512: triadAVX512}[path]
	all := slices.Repeat([]float32{1}, threads*3*values)
	return float64(4*len(all)*passes) / together(func(thread int) {
		for own, pass := all[thread*3*values:], 0; pass < passes; pass++ {
			loop(&own[0], &own[values], &own[2*values], values/registerValues[path])
		}
	})
}
