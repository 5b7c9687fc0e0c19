package launcher

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

const cgroupRoot = "/sys/fs/cgroup"

var killedForMemory = protocol.Report{
	Phase: v1alpha1.PhaseFailed, Reason: v1alpha1.ReasonOutOfMemory, Fault: protocol.Killed, Message: protocol.KilledForMemory,
}

// watchMemory returns a function that tells whether the kernel has since killed a process of this container
// for lack of memory. Kubernetes may not say so when the container's first process survives.
func watchMemory(root string) func() bool {
	before := memoryKills(root)
	return func() bool {
		after := memoryKills(root)
		return before != "" && after != "" && after != before
	}
}

// memoryKills is the kernel's count, or empty if that cannot be read.
func memoryKills(root string) string {
	for _, name := range []string{"memory.events", "memory/memory.oom_control"} { // cgroup v2, v1
		text, err := os.ReadFile(filepath.Join(root, name))
		if err != nil {
			continue
		}
		for line := range strings.Lines(string(text)) {
			if count, found := strings.CutPrefix(line, "oom_kill "); found {
				return count
			}
		}
	}
	return ""
}
