package main

import (
	"os"
	"strings"
	"testing"

	"github.com/terrafwi/terrafwi/internal/testkit/madeup"
)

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
	wantFault(t, "another family", run(t.Context(), &table, []string{"-family", "narrow"}), "wide or mild")
}
