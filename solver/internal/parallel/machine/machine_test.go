package machine

import (
	"math"
	"runtime"
	"testing"
	"testing/fstest"
)

func rootWith(files map[string]string) fstest.MapFS {
	root := fstest.MapFS{}
	for path, text := range files {
		root[path] = &fstest.MapFile{Data: []byte(text)}
	}
	return root
}

func TestCPUQuota(t *testing.T) {
	for name, c := range map[string]struct {
		files map[string]string
		want  int
	}{
		"nothing known":        {nil, math.MaxInt32},
		"cgroup v2, unlimited": {map[string]string{"proc/self/cgroup": "0::/\n", "sys/fs/cgroup/cpu.max": "max 100000\n"}, math.MaxInt32},
		"cgroup v2, limited by a parent": {map[string]string{
			"proc/self/cgroup": "0::/pod/solver\n", "sys/fs/cgroup/pod/cpu.max": "250000 100000\n", "sys/fs/cgroup/pod/solver/cpu.max": "max 100000\n",
		}, 2},
		"cgroup v1 in a container, half a CPU": {map[string]string{
			"proc/self/cgroup":                           "4:memory:/kubepods/a\n2:cpu,cpuacct:/kubepods/a\n",
			"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us": "50000\n", "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us": "100000\n",
		}, 1},
		"cgroup v1, unlimited": {map[string]string{
			"proc/self/cgroup": "1:cpu:/\n", "sys/fs/cgroup/cpu/cpu.cfs_quota_us": "-1\n", "sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000\n",
		}, math.MaxInt32},
	} {
		if got := cpuQuota(rootWith(c.files)); got != c.want {
			t.Errorf("%s: got %d, want %d", name, got, c.want)
		}
	}
}

func TestAddressLimit(t *testing.T) {
	for text, want := range map[string]int64{
		"": math.MaxInt64,
		"Max address space   unlimited unlimited bytes\nMax file locks 5 5 locks\n":  math.MaxInt64,
		"Max open files 9 9 files\nMax address space   6442450944 unlimited bytes\n": 6<<30 - reservedAddresses,
		"Max address space   1073741824 1073741824 bytes\n":                          256 << 20,
	} {
		if got := addressLimit(rootWith(map[string]string{"proc/self/limits": text})); got != want {
			t.Errorf("%q: got %d, want %d", text, got, want)
		}
	}
}

// The cluster's tests check a container's limit.
func TestDetect_findsThisMachinesMemory(t *testing.T) {
	got := Detect()
	if t.Logf("%+v", got); got.CPUs < 1 || got.CPUs > runtime.NumCPU() || got.Memory < 64<<20 || got.Memory > 1<<48 {
		t.Error("no machine that runs these tests has such limits")
	}
}
