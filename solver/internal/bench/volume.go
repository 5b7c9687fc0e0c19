//go:build linux && amd64

package main

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"slices"

	"github.com/terrafwi/terrafwi/internal/testkit/mpitest"
)

// volume images a grid on one thread, on two, and on two ranks. The last two start from the layers, which only the leader fits.
func (b *bench) volume(records string) {
	layers, out := filepath.Join(b.dir, "layers"), filepath.Join(b.dir, "volume")
	args := func(folder string, more ...string) []string {
		return slices.Concat([]string{"run"}, fromFiles(records), []string{"--out", folder}, more)
	}
	paused := exec.Command(b.plain, args(layers, "--threads", "1", "--time-limit", "0s")...)
	_ = paused.Run() // its code says that it has paused
	fromLayers := func(cmd *exec.Cmd) usage {
		must(os.RemoveAll(out))
		must(os.CopyFS(out, os.DirFS(layers)))
		return run(cmd)
	}
	forward := b.simulate(lamb, threads)
	one := fromLayers(exec.Command(b.plain, args(out, "--threads", "1")...))
	cpu := b.add("A volume from files to report, CPU seconds", cpuSeconds(paused)+one.cpu)
	b.add("The same, in forward cases", cpu/forward.cpu)
	b.add("Its peak memory, MB", one.bytes/1e6)
	b.add("After the layers: speed-up of two threads", one.seconds/fromLayers(exec.Command(b.plain, args(out, "--threads", "2")...)).seconds)
	b.add("The same of two MPI ranks", one.seconds/fromLayers(mpitest.Command(context.Background(), threads, b.withMPI, args(out, "--threads", "1")...)).seconds)
}

// besideBusy times the quick start on all threads, with and without another process that never waits.
func (b *bench) besideBusy() {
	quickStart := func() float64 {
		out := filepath.Join(b.dir, "quickstart")
		must(os.RemoveAll(out))
		return run(exec.Command(b.plain, "run", "config/samples/quickstart.yaml", "--out", out)).seconds
	}
	alone, busy := quickStart(), exec.Command("sh", "-c", "while :; do :; done")
	must(busy.Start())
	b.add("The quick start beside one busy process: time, relative", quickStart()/alone)
	must(busy.Process.Kill())
	_ = busy.Wait() // it was killed
}
