//go:build linux && amd64

package main

import (
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/terrafwi/terrafwi/internal/testkit/mpitest"
)

const oneThread = "Forward on one thread, s"

// scaling measures speed-ups beside those that the machine allows. Each short run is set against the mean of a run
// on one core before it and one after it.
func (b *bench) scaling() {
	before := b.simulate(lamb, 1).seconds
	onThreads, apart := b.simulate(lamb, threads).seconds, b.sideBySide(lamb)
	one := b.add(oneThread, (before+b.simulate(lamb, 1).seconds)/2)
	b.add("Machine: speed-up of two processes that share nothing", threads*one/stat.Mean(apart, nil))
	b.add("Machine: the same, at the pace of the slower", threads*one/slices.Max(apart))
	b.add("Speed-up of two threads", one/onThreads)

	oneHost := func(s site, ranks int) float64 { return b.onRanks(mpitest.Command, s, ranks) }
	before = oneHost(lamb, 1)
	two, withHalos := oneHost(lamb, threads), b.onRanks(mpitest.Apart, lamb, threads)
	one = (before + oneHost(lamb, 1)) / 2
	b.add("Speed-up of two MPI ranks", one/two)
	b.add("The same without starting and ending the processes", (one-oneHost(fewSteps, 1))/(two-oneHost(fewSteps, threads)))
	b.add("Speed-up of two MPI ranks that exchange halos, as on two hosts", one/withHalos)
	b.add("Speed-up of two MPI ranks on an inversion of one iteration", b.invertOnRanks(inverted, 1)/b.invertOnRanks(inverted, threads))

	before = b.simulate(manyShots, 1).seconds
	two = b.simulate(manyShots, threads).seconds
	b.add("Speed-up of two threads on 16 small shots", (before+b.simulate(manyShots, 1).seconds)/2/two)
}
