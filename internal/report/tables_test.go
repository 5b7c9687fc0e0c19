package report

import (
	"encoding/csv"
	"math/rand"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"testing/quick"

	"github.com/google/go-cmp/cmp"
)

func TestBuild_tables(t *testing.T) {
	r := graded(25, 0, 25, 37.5)
	r.Fits[0].Shot, r.Fits[1].Shot, r.Fits[2].Shot = `=SUM(1,"2")`, "-10 m", "a-b"
	dir := build(t, r)
	for name, want := range map[string]string{
		"profiles/mean.csv": `depth,vs,vs_min,vs_max,vp,vp_min,vp_max,sensitivity_min,resolved,vs_time_averaged
0,100,100,100,200,200,200,1,true,
25,200,200,200,400,400,400,1,true,133.3333
37.5,400,400,400,800,800,800,0,false,
`,
		"profiles/columns.csv": `x,y,depth,vs,vp,density,sensitivity,illuminated
0,0,0,100,200,2000,1,true
0,0,25,200,400,2000,1,true
0,0,37.5,400,800,2000,0,false
4,0,0,100,200,2000,1,true
`,
		"shots.csv": `shot,withheld,x,y,misfit,correlation
"'=SUM(1,""2"")",false,-10,0,0.07,0.93
'-10 m,false,23,0,0.09,0.91
a-b,true,56,0,0.16,0.84
`,
	} {
		text, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(want, string(text[:min(len(want), len(text))])); diff != "" {
			t.Errorf("the start of %s (-want +got):\n%s", name, diff)
		}
	}
}

func TestTextCell_startsNoFormulaWhereverALineIsSplit(t *testing.T) {
	const alphabet = "=+-@ \t\r\n;,\"a1"
	formula := regexp.MustCompile(`(^|[;\t\r\n])[\s"]*[-=+@]`)
	holds := func(picks [6]byte) bool {
		var text, line strings.Builder
		for _, pick := range picks {
			text.WriteByte(alphabet[int(pick)%len(alphabet)])
		}
		cell := textCell(text.String())
		err := csv.NewWriter(&line).WriteAll([][]string{{cell}})
		return err == nil && !formula.MatchString(line.String()) && strings.ReplaceAll(cell, "'", "") == text.String()
	}
	if err := quick.Check(holds, &quick.Config{MaxCount: 5000, Rand: rand.New(rand.NewSource(1))}); err != nil {
		t.Error(err)
	}
}
