package machine

import (
	"math"
	"testing"
	"testing/fstest"
)

func TestRead(t *testing.T) {
	const host = "MemTotal: 8388608 kB\nMemFree: 1 kB\n"
	for name, c := range map[string]struct {
		files map[string]string
		want  Limits
	}{
		"nothing known": {nil, Limits{math.MaxInt32, math.MaxInt64}},
		"cgroup v2, unlimited": {map[string]string{
			"proc/meminfo": host, "proc/self/cgroup": "0::/\n", "sys/fs/cgroup/cpu.max": "max 100000\n", "sys/fs/cgroup/memory.max": "max\n",
			"proc/self/limits": "Max address space unlimited unlimited bytes\n",
		}, Limits{math.MaxInt32, 8 << 30}},
		"cgroup v2, limited by a parent": {map[string]string{
			"proc/meminfo": host, "proc/self/cgroup": "0::/pod/solver\n",
			"sys/fs/cgroup/pod/cpu.max": "250000 100000\n", "sys/fs/cgroup/pod/memory.max": "1073741824\n", "sys/fs/cgroup/pod/solver/memory.max": "max\n",
		}, Limits{2, 1 << 30}},
		"cgroup v1 in a container, half a CPU": {map[string]string{
			"proc/meminfo": host, "proc/self/cgroup": "4:memory:/kubepods/a\n2:cpu,cpuacct:/kubepods/a\n",
			"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us": "50000\n", "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us": "100000\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "536870912\n",
		}, Limits{1, 512 << 20}},
		"cgroup v1, unlimited, under ulimit -v": {map[string]string{
			"proc/meminfo": host, "proc/self/cgroup": "4:memory:/\n1:cpu:/\n", "proc/self/limits": "Max address space 4294967296 4294967296 bytes\n",
			"sys/fs/cgroup/cpu/cpu.cfs_quota_us": "-1\n", "sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "9223372036854771712\n",
		}, Limits{math.MaxInt32, 4<<30 - reservedAddresses}},
	} {
		root := fstest.MapFS{}
		for path, text := range c.files {
			root[path] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := Read(root); got != c.want {
			t.Errorf("%s: got %+v, want %+v", name, got, c.want)
		}
	}
}
