package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/terrafwi/terrafwi/internal/testkit/madeup"
)

// The seeds are the first three for tuning that have 16 channels or fewer, which are quick. Three sites cannot show a cover of 90 %.
func TestWideSites_areAnsweredWithoutAGrossMiss(t *testing.T) {
	out := t.TempDir()
	solver := filepath.Join(out, "solver")
	if output, err := exec.CommandContext(t.Context(), "go", "build", "-o", solver, "../../cmd/solver").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	for _, seed := range []uint64{1002, 1009, 1010} {
		site, dir := madeup.Wide(seed), filepath.Join(out, fmt.Sprint(seed))
		r, err := imageFlat(t.Context(), site, dir, solver)
		if err != nil {
			t.Fatal(err)
		}
		if t.Log(strings.Join(r.cells(), " | ")); !r.answered() || r.Answer.Verdict.Grade == "" || r.missesGrossly() || !(r.CPU > 0) {
			t.Error("that is no graded answer, or a gross miss")
		}
		again, err := imageFlat(t.Context(), site, dir, "no such program")
		if err != nil || fmt.Sprint(again.cells()) != fmt.Sprint(r.cells()) {
			t.Errorf("resumed, it gives %v and %v", again.cells(), err)
		}
	}
}

func TestRun_countsAFailedRunAsNotCovered(t *testing.T) {
	out := t.TempDir()
	args := []string{"-out", out, "-family", "wide", "-first", "1009", "-count", "1", "-solver"}
	var table strings.Builder
	wantFault(t, "a solver that fails", run(t.Context(), &table, append(args, "false")), "0 of 1 sites")
	if !strings.Contains(table.String(), "failed with exit status 1") {
		t.Errorf("got\n%s", table.String())
	}
	var written truth
	if err := readJSON(os.DirFS(out), "wide/1009/"+truthFile, &written); err != nil || written.Vs30 != madeup.Wide(1009).Vs30() {
		t.Errorf("the truth is %+v: %v", written, err)
	}
	wantFault(t, "the next try", run(t.Context(), &table, append(args, "no such program")), "not found")
	wantFault(t, "another family", run(t.Context(), &table, []string{"-family", "narrow"}), "wide, mild, varied, buried, deep or design")
}
