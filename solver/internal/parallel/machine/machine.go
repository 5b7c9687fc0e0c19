// Package machine finds out how many CPUs and how much memory this process may use, and asks for huge pages.
package machine

import (
	"fmt"
	"io/fs"
	"math"
	"os"
	"path"
	"runtime"
	"slices"
	"strings"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// Limits are those of the host, or of the container if they are lower.
type Limits struct {
	CPUs   int
	Memory int64 // bytes; math.MaxInt64 if unknown
}

// reservedAddresses is the bytes of address space that the Go runtime and its threads take without using them.
const reservedAddresses = 2 << 30

// Detect reads the limits. One that cannot be read counts as none: the kernel still enforces it, and all that is lost
// is the early refusal of a plan that is too large.
func Detect() Limits {
	root := os.DirFS("/")
	limits := Limits{CPUs: min(cpuQuota(root), runtime.GOMAXPROCS(0)), Memory: addressLimit(root)}
	for _, limit := range []memlimit.Provider{memlimit.FromCgroup, memlimit.FromSystem} {
		if bytes, err := limit(); err == nil {
			limits.Memory = int64(min(uint64(limits.Memory), bytes))
		}
	}
	return limits
}

// words splits a file of Linux's, which other systems lack.
func words(root fs.FS, name string) []string {
	text, _ := fs.ReadFile(root, name)
	return strings.Fields(string(text))
}

// addressLimit is the bytes that ulimit -v leaves for the heap.
func addressLimit(root fs.FS) int64 {
	limits := strings.Join(words(root, "proc/self/limits"), " ")
	_, rest, _ := strings.Cut(limits, "Max address space")
	var bytes int64
	if _, err := fmt.Sscan(rest, &bytes); err != nil { // "unlimited"
		return math.MaxInt64
	}
	return max(bytes-reservedAddresses, bytes/4)
}

// cpuQuota is the whole CPUs that this process's cgroups allow, and at least 1.
//
// GOMAXPROCS will not do alone: the runtime rounds a quota up, to 2 at least, and ignores those of parent groups.
// Here it is rounded down, since a throttled thread stalls all that wait for it.
func cpuQuota(root fs.FS) int {
	cpus := math.MaxInt32
	for _, line := range words(root, "proc/self/cgroup") {
		parts := strings.SplitN(line, ":", 3) // number, controllers, group
		if len(parts) < 3 {
			continue
		}
		// A container sees its own group as the root.
		for group := path.Clean("/" + parts[2]); ; group = path.Dir(group) {
			dir := path.Join("sys/fs/cgroup", parts[1], group)
			// Version 2 has one file for both numbers, and version 1 a file for each. No quota is "max" or -1.
			both := slices.Concat(words(root, dir+"/cpu.max"), words(root, dir+"/cpu.cfs_quota_us"), words(root, dir+"/cpu.cfs_period_us"))
			var quota, period int // µs
			if _, err := fmt.Sscan(strings.Join(both, " "), &quota, &period); err == nil && quota > 0 && period > 0 {
				cpus = min(cpus, max(quota/period, 1))
			}
			if group == "/" {
				break
			}
		}
	}
	return cpus
}

// Cache is the bytes of cache that a thread may count on. It is a guess, since virtual machines share their
// last level with others unseen: a small machine has much of one to itself, and a large one a few MiB a core.
func Cache() int64 { return max(24<<20/int64(runtime.NumCPU()), 3<<20) }
