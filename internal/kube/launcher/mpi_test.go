//go:build mpi

package launcher

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

// It is kept from the race detector, under which 400 processes would take minutes.
func TestRanks_startOnTwoHundredWorkers(t *testing.T) {
	folder, keys, port, hosts := t.TempDir(), writeKeys(t), freePort(t), []string{"127.0.0.1"}
	for k := range 200 {
		hosts = append(hosts, fmt.Sprint("127.0.0.", k+2))
		startPod(t, "worker", "-keys", keys, "-port", port, "-host", hosts[k+1])
	}
	peers := filepath.Join(t.TempDir(), "peers")
	must(t, os.WriteFile(peers, []byte(strings.Join(hosts, " ")), 0o644))
	leader := startPod(t, "leader", "-keys", keys, "-port", port, "-listen", "127.0.0.1:"+freePort(t), "-peers", peers, "-folder", folder, "-log", filepath.Join(folder, "log"),
		"--", "sh", "-c", `cd "$0"; echo "$TMPDIR" > "rank.$OMPI_COMM_WORLD_RANK"; [ "$OMPI_COMM_WORLD_RANK" != 0 ] || echo '{"phase":"Succeeded"}' > status.json`, folder)
	if report := leader.finalReport(t); report.Phase != v1alpha1.PhaseSucceeded {
		t.Fatalf("the leader ended with %+v", report)
	}
	homes := map[string]bool{}
	for rank := range hosts {
		homes[readFile(t, filepath.Join(folder, fmt.Sprint("rank.", rank)))] = true
	}
	if len(homes) != len(hosts) {
		t.Errorf("the ranks ran in %d pods", len(homes))
	}
}
