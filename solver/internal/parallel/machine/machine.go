// Package machine finds out how many CPUs and how much memory this process may use, and asks for huge pages.
package machine

import (
	"io/fs"
	"math"
	"os"
	"path"
	"runtime"
	"slices"
	"strconv"
	"strings"
)

// Limits are those of the host, or of the container if they are lower.
type Limits struct {
	CPUs   int
	Memory int64 // bytes; math.MaxInt64 if unknown
}

// reservedAddresses is the bytes of address space that the Go runtime and its threads take without using them.
const reservedAddresses = 2 << 30

// Detect reads the limits.
func Detect() Limits {
	limits := Read(os.DirFS("/"))
	limits.CPUs = min(limits.CPUs, runtime.GOMAXPROCS(0))
	return limits
}

// Read finds the limits that Linux shows in a root file system. A fraction of a CPU is rounded down,
// since a throttled thread stalls all that wait for it.
func Read(root fs.FS) Limits {
	cpus, memory := float64(math.MaxInt32), math.Inf(1)
	lower := func(limit *float64, words []string, index int, unit float64) {
		if index < len(words) {
			if value, err := strconv.ParseFloat(words[index], 64); err == nil && value*unit > 0 {
				*limit = min(*limit, value*unit)
			}
		}
	}
	words := func(name string) []string {
		text, _ := fs.ReadFile(root, name) // a missing file sets no limit
		return strings.Fields(string(text))
	}
	after := func(name, key string) []string {
		all := words(name)
		if at := slices.Index(all, key); at >= 0 {
			return all[at+1:]
		}
		return nil
	}
	lower(&memory, after("proc/self/limits", "address"), 1, 1)
	memory = max(memory-reservedAddresses, memory/4)
	lower(&memory, after("proc/meminfo", "MemTotal:"), 0, 1024)

	for _, line := range words("proc/self/cgroup") {
		parts := strings.SplitN(line, ":", 3)
		if len(parts) < 3 {
			continue
		}
		// A limit may be set on any ancestor, and a container sees its own cgroup as the root.
		for group := path.Clean("/" + parts[2]); ; group = path.Dir(group) {
			dir := path.Join("sys/fs/cgroup", parts[1], group)
			lower(&memory, words(dir+"/memory.max"), 0, 1)
			lower(&memory, words(dir+"/memory.limit_in_bytes"), 0, 1)
			for _, quota := range [][]string{words(dir + "/cpu.max"), append(words(dir+"/cpu.cfs_quota_us"), words(dir+"/cpu.cfs_period_us")...)} {
				period := math.Inf(1)
				lower(&period, quota, 1, 1)
				lower(&cpus, quota, 0, 1/period)
			}
			if group == "/" {
				break
			}
		}
	}
	limits := Limits{CPUs: max(int(cpus+1e-9), 1), Memory: math.MaxInt64}
	if memory < math.MaxInt64/2 {
		limits.Memory = int64(memory)
	}
	return limits
}

// Cache is the bytes of cache that a thread may count on. It is a guess, since virtual machines share their
// last level with others unseen: a small machine has much of one to itself, and a large one a few MiB a core.
func Cache() int64 { return max(24<<20/int64(runtime.NumCPU()), 3<<20) }
