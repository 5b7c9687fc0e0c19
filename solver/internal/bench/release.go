//go:build linux && amd64

package main

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/internal/testkit/madeup"
)

// firstRelease is the commit that speed-ups count from.
const firstRelease = "9964141"

// buildRelease builds that commit's solver from this repository's history.
func (r *runner) buildRelease() {
	source, archive := filepath.Join(r.dir, "release"), filepath.Join(r.dir, "release.tar")
	run(exec.Command("git", "archive", "--prefix", "release/", "--output", archive, firstRelease))
	run(exec.Command("tar", "-xf", archive, "-C", r.dir))
	run(exec.Command("go", "build", "-C", source, "-o", r.release, "./cmd/solver"))
}

// againstRelease runs the forward case with the release and with this solver, in an order that cancels drift.
func (b *bench) againstRelease() {
	var seconds [2]float64
	var traces [2][]float64
	for _, k := range []int{0, 1, 1, 0, 1, 0, 0, 1} {
		seconds[k] += run(exec.Command([]string{b.release, b.plain}[k], "simulate", b.write(lamb), "--out", b.dir, "--threads", fmt.Sprint(threads))).seconds
		traces[k] = samplesIn(filepath.Join(b.dir, "traces", "s0.p20.csv"))
	}
	b.add("Forward: speed-up over the first release", seconds[0]/seconds[1])
	b.add("The traces' largest difference from its, in millionths of their peak", 1e6*floats.Distance(traces[0], traces[1], math.Inf(1))/floats.Norm(traces[0], math.Inf(1)))
}

// samplesIn is all the numbers in a file of traces, but the times.
func samplesIn(file string) (samples []float64) {
	text, err := os.ReadFile(file)
	must(err)
	for line := range strings.Lines(string(text)) {
		for _, cell := range strings.Split(strings.TrimSpace(line), ",")[1:] {
			if value, err := strconv.ParseFloat(cell, 64); err == nil && line[0] != '#' {
				samples = append(samples, value)
			}
		}
	}
	return samples
}

// recorded is the folder of a made-up site's records, which are kept between runs.
func recorded(name string, site madeup.Site) string {
	dir := filepath.Join("runs", "bench", name)
	log.Print("the records in ", dir)
	must(site.Keep(context.Background(), dir))
	return dir
}

// fromFiles is the arguments that name a folder of SEG-Y records.
func fromFiles(dir string) []string {
	dir, err := filepath.Abs(dir)
	must(err)
	files, err := filepath.Glob(filepath.Join(dir, "*.sgy"))
	must(err)
	return append(files, "--geophone", fmt.Sprint(madeup.Geophone))
}

// image goes from files to the report.
func (b *bench) image(records string) usage {
	out := filepath.Join(b.dir, "image")
	must(os.RemoveAll(out))
	return run(exec.Command(b.plain, slices.Concat([]string{"run"}, fromFiles(records), []string{"--out", out, "--threads", fmt.Sprint(threads)})...))
}

// survey compares the time for an image with the release's, which can be hours. So that is stopped at a multiple of ours.
func (b *bench) survey(name, records string, patience float64) {
	log.Print("an image of ", records)
	ours, spec, out := b.add(name+": CPU seconds from files to report", b.image(records).cpu), filepath.Join(b.dir, "drafted.yaml"), filepath.Join(b.dir, name)
	draft, err := exec.Command(b.release, append([]string{"init"}, fromFiles(records)...)...).Output()
	must(err)
	must(os.WriteFile(spec, draft, 0o644))
	limit := math.Ceil(patience*ours) + 1
	release := exec.Command("prlimit", fmt.Sprintf("--cpu=%.0f", limit), b.release, "run", spec, "--out", out, "--threads", fmt.Sprint(threads))
	output, err := release.CombinedOutput()
	if release.ProcessState == nil || err != nil && release.ProcessState.Exited() {
		log.Panicf("%v: %v\n%s", release.Args, err, output)
	}
	var status v1alpha1.Progress
	text, err := os.ReadFile(filepath.Join(out, protocol.StatusFile))
	must(err)
	must(json.Unmarshal(text, &status))
	b.add(name+": the first release's time until it ended or was stopped, relative", cpuSeconds(release)/ours)
	b.add(name+": the share of its iterations that it had then done, %", 100*float64(status.Iteration)/float64(status.PlannedIterations))
}

// rolled compares a rolled line of ten spreads with one spread on the same ground.
func (b *bench) rolled() {
	short := madeup.Random(3)
	long := short.Rolled(10)
	short.Layers = long.Layers
	one, ten := recorded("one-spread", short), recorded("ten-spreads", long)
	before, u, after := b.image(one), b.image(ten), b.image(one)
	b.add("Ten times the channels and shots: CPU time, relative", 2*u.cpu/(before.cpu+after.cpu))
	b.add("The same by the clock", 2*u.seconds/(before.seconds+after.seconds))
	b.add("Its peak memory, MB", u.bytes/1e6)
}
