//go:build !mpi

package solver_test

import (
	"fmt"
	"html"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/terrafwi/terrafwi/internal/format/table"
	"github.com/terrafwi/terrafwi/internal/run/exitcode"
	"github.com/terrafwi/terrafwi/internal/testkit/fielddata"
)

// The commands are those of docs/field-data.md, and the right values come from the survey's published dispersion curve.
func TestTheWGHSTutorial(t *testing.T) {
	// One shot from each end is enough here, and the others are most of the test's time.
	check := edited(t, "../../docs/wghs-check.yaml", "- {name: a,", "#", "- {name: c,", "#", "- {name: e,", "#")
	dir := t.TempDir()
	if err := os.CopyFS(filepath.Join(dir, "wghs"), os.DirFS(filepath.Join(fielddata.Dir(t), "survey_wghs"))); err != nil {
		t.Fatal(err)
	}
	t.Chdir(dir)
	args := []string{"run", "--geophone", "4.5"}
	for number := 6; number <= 35; number++ {
		if number <= 20 || number >= 26 {
			args = append(args, fmt.Sprintf("wghs/%d.dat", number))
		}
	}
	t.Log(expect(t, solver(t, args...), exitcode.OK, "Good: ", "extrapolated", "SectionFound", "the first arrivals within", "runs/wghs; open report.html"))
	s := status(t, "runs/wghs")
	if !strings.Contains(html.UnescapeString(read(t, "runs/wghs/report.html")), s.Verdict.Reason) {
		t.Errorf("the report lacks the verdict %+v", s.Verdict)
	}

	// Vs30 is usually within a tenth of 1.045 times the speed of the wave that is 40 m long, which is 247 m/s here.
	if vs30 := s.Ground.Vs30; !(math.Abs(vs30.Value/(1.045*247)-1) <= 0.1) {
		t.Errorf("Vs30 is %+v", vs30)
	}

	expect(t, solver(t, "simulate", check, "--format", "segy"), exitcode.OK)
	curve := expect(t, solver(t, "dispersion", "runs/wghs-check/traces/*.sgy", "--at", "20,30,40"), exitcode.OK)
	_, rows, err := table.ReadNumbers("output", []byte(curve))
	published := []float64{199.3, 188.6, 184.5} // m/s
	if t.Log(curve); err != nil || len(rows) != len(published) {
		t.Fatal(err)
	}
	for k, want := range published {
		if !(math.Abs(rows[k][1]/want-1) <= 0.03) { // as for the records themselves
			t.Errorf("at %g Hz the result gives %g m/s, want %g", rows[k][0], rows[k][1], want)
		}
	}
}
