package comm

import (
	"cmp"
	"errors"
	"fmt"
)

// Share returns zeroed memory that all members have in common, and that starts on a page.
// It fails on all of them or on none. Each must pass the memory to Release.
func (g Group) Share(size int) ([]byte, error) {
	var memory []byte
	err := g.withCommonFile(int64(size), func(file commonFile) (err error) {
		memory, err = file.mapAll(size)
		return err
	})
	if err != nil {
		Release(memory)
		return nil, fmt.Errorf("the ranks on this host cannot share %d MiB of memory: %w", size>>20, err)
	}
	// Only now have all let go of their earlier memory. Taking turns spreads the pages over the host's sockets.
	makeHugePages(memory, g.rank, g.Size())
	g.Barrier()
	return memory, nil
}

// withCommonFile gives every member the same new file, and fails on all if it fails on any.
func (g Group) withCommonFile(size int64, use func(commonFile) error) error {
	var file commonFile
	var address []byte
	var err error
	if g.rank == 0 {
		file, address, err = createCommonFile(size)
	}
	if address = g.BroadcastBytes(address); g.rank != 0 {
		file, err = openCommonFile(address)
	}
	if err == nil {
		defer file.close() // after all have opened it, which Least waits for
		err = use(file)
	}
	if g.Least(truth(err == nil)) == 0 {
		return cmp.Or(err, errors.New("another rank could not"))
	}
	return nil
}

// Sharers is a number n for which the first n ranks of the world can Share, and the next n, and so on.
// It is 1 unless the launcher fills one host after another with as many ranks, and those can reach each other's files.
func (g Group) Sharers() int {
	n := int(g.Least(float64(RanksOnHost())))
	if n == 1 || g.Size()%n != 0 {
		return 1
	}
	host := g
	if n < g.Size() {
		host = g.Split(g.world[g.rank/n*n:][:n])
		defer host.Free()
	}
	const vast = 1 << 40 // bytes, none of them used; a limit on the size of files then shows now, and not in the middle of a run
	if g.Least(truth(host.withCommonFile(vast, func(commonFile) error { return nil }) == nil)) == 0 {
		return 1
	}
	return n
}

func truth(b bool) float64 {
	if b {
		return 1
	}
	return 0
}
