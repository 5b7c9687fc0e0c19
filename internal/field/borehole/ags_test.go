package borehole

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

const ags = `"GROUP","LOCA"
"HEADING","LOCA_ID","LOCA_NATE","LOCA_NATN"
"UNIT","","m","m"
"TYPE","ID","2DP","2DP"
"DATA","BH 01","5012.50","880.00"
"DATA","BH 02","",""

"GROUP","GEOL"
"HEADING","LOCA_ID","GEOL_TOP","GEOL_BASE","GEOL_DESC"
"UNIT","","m","m",""
"DATA","BH 01","0.00","2.00","Firm brown CLAY, with ""flints"""
"DATA","BH 01","2.00","2.40","Strong grey LIMESTONE (a boulder)"
"DATA","BH 01","2.40","6.50","Dense GRAVEL of sandstone"
"DATA","BH 01","6.50","9.00","Weak red MUDSTONE"
"DATA","BH 01","9.00","12.00","Strong SANDSTONE"

"GROUP","ISTA"
"HEADING","LOCA_ID","ISTA_TOP","ISTA_BASE","ISTA_WVTY","ISTA_WVL","ISTA_IVAL"
"UNIT","","m","m","","m/s",""
"DATA","BH 01","2.00","5.00","S","240.0",""
"DATA","BH 01","1.00","3.00","S","160.0","N"
"DATA","BH 01","1.00","3.00","P","420.0",""
"DATA","BH 01","5.00","6.00","S","9000.0","Y"
"DATA","BH 02","1.00","3.00","S","fast",""

"GROUP","WSTG"
"HEADING","LOCA_ID","WSTG_DPTH"
"UNIT","","m"
"DATA","BH 01","4.00"

"GROUP","WSTD"
"HEADING","LOCA_ID","WSTG_DPTH","WSTD_NMIN","WSTD_POST"
"UNIT","","m","min","m"
"DATA","BH 01","4.00","20","3.20"
`

func TestRead_ags(t *testing.T) {
	want := Hole{At: [2]float64{5012.5, 880}, Log: []Point{{1, 160}, {2.5, 160}, {2.5, 240}, {5, 240}}, Rock: 6.5, Water: 3.2}
	for name, text := range map[string]string{
		"as it is": ags, "by Windows": "\ufeff" + strings.ReplaceAll(ags, "\n", "\r\n"),
		"with blanks at the ends of lines": strings.ReplaceAll(ags, "\n", "  \n"),
		"by a German spreadsheet":          strings.NewReplacer(`","`, ";", `""flints""`, "flints", `"`, "", ".", ",").Replace(ags),
	} {
		got, placed, err := Read("f.ags", []byte(text), "bh-01")
		if diff := cmp.Diff(want, got); err != nil || !placed || diff != "" {
			t.Errorf("%s: %v %s", name, err, diff)
		}
	}
}

func TestRead_namesTheCause(t *testing.T) {
	for want, c := range map[string][2]string{
		"no hole called BH3, but BH 01, BH 02":           {ags, "BH3"},
		`line 24: ISTA_WVL must be a number, not "fast"`: {ags, "BH02"},
		`ISTA_WVL is in "knots"`:                         {strings.Replace(ags, "m/s", "knots", 1), "BH01"},
		"this is AGS3":                                   {`"**HOLE"` + "\n", "BH01"},
		"has no speed of shear waves":                    {ags[:strings.Index(ags, "\n\n")], "BH01"},
	} {
		if _, _, err := Read("f.ags", []byte(c[0]), c[1]); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestStretches_keepTheTravelTime(t *testing.T) {
	time, reached := 0.0, 1.0
	for _, s := range (Hole{Log: []Point{{1, 100}, {5, 100}, {5, 400}, {50, 400}}}).Stretches(1, 21) {
		if s.From != reached {
			t.Errorf("%+v follows %g m", s, reached)
		}
		time, reached = time+(s.To-s.From)/s.Vs, s.To
	}
	if math.Abs(time/0.08-1) > 0.005 || reached != 21 {
		t.Errorf("got %g s, down to %g m", time, reached)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(ags)
	f.Add("depth,vs\n1,150\n3,300\n")
	f.Fuzz(func(t *testing.T, text string) {
		hole, _, err := Read("f", []byte(text), "BH01")
		if err == nil && (!slices.IsSortedFunc(hole.Log, byDepth) || slices.ContainsFunc(hole.Stretches(0.5, 100), func(s Stretch) bool { return !(s.Vs > 0) })) {
			t.Errorf("got %+v", hole)
		}
	})
}
