package table

import (
	"math"
	"math/rand"
	"strconv"
	"strings"
	"testing"
	"testing/quick"

	"github.com/google/go-cmp/cmp"
)

func TestReadNumbers_savedForms(t *testing.T) {
	want := [][]float64{{0, -1.5}, {0.25, 1234.5}}
	named := []string{"time", "force"}
	for name, c := range map[string]struct {
		text   string
		header []string
	}{
		"commas":                {"time,force\n0,-1.5\n0.25,1234.5\n", named},
		"no header":             {"0,-1.5\n0.25,1234.5", nil},
		"padded, in capitals":   {" Time , FORCE \n0, -1.5\n0.25, 1234.5\n", named},
		"semicolons":            {"time;force\n0;-1,5\n0,25;1234,5\n", named},
		"tabs, decimal commas":  {"0\t-1,5\n0,25\t1234,5\n", nil},
		"blanks, decimal comma": {"0,0  -1,5\n  0,25 1234,5\n", nil},
		"bars":                  {"time|force\n0|-1.5\n.25|1234.5\n", named},
		"quotes":                {`"time","force"` + "\n" + `"0","-1,5"` + "\n" + `"0,25","1234,5"`, named},
		"sep line":              {"sep=;\ntime;force\n0;-1.5\n0.25;1234.5\n", named},
		"title and details":     {"Hammer test 3\nRows,2\n\ntime,force\n0,-1.5\n0.25,1234.5\n", named},
		"title, no header":      {"Hammer test,\n0,-1.5\n0.25,1234.5\n", nil},
		"group names":           {"Input,Output\ntime,force\n0,-1.5\n0.25,1234.5\n", named},
		"units row":             {"time,force\ns,[N]\n0,-1.5\n0.25,1234.5\n", named},
		"units after blanks":    {"t (s) f (N)\n0 -1.5\n0.25 1234.5\n", []string{"t (s)", "f (n)"}},
		"empty rows, column":    {"time,force,\n0,-1.5,\n,,\n \n0.25,1234.5,\n,,\n", named},
		"comments":              {"# made today\n# time force\n0 -1.5 # peak\n% more\n0.25 1234.5\n", named},
		"a column of remarks":   {"time,Note,force\n0,start,-1.5\n0.25,,1234.5\n", named},
		"code fence":            {"```csv\ntime,force\n0,-1.5\n0.25,1234.5\n```\n", named},
		"thousands points":      {"0;-1,5\n0,25;1.234,5\n", nil},
		"thousands commas":      {"0,-1.5\n0.25,\"1,234.5\"\n", nil},
		"typography":            {"０;−1,5\n0,25;1\u00a0234,5\n", nil},
		"Fortran":               {"0. -1.5D0\n2.5d-1 1.2345E+03\n", nil},
	} {
		header, rows, err := ReadNumbers("f.csv", []byte(c.text))
		if diff := cmp.Diff(c.header, header) + cmp.Diff(want, rows); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", name, err, diff)
		}
	}
}

func TestReadNumbers_otherCellsSettleAMark(t *testing.T) {
	for text, want := range map[string]float64{
		"1,234;0,5":       1.234,
		"1.234;5":         1.234,
		"1,234;2,000.5":   1234,
		"1.234;2.000.000": 1234,
	} {
		if _, rows, err := ReadNumbers("f.csv", []byte(text)); err != nil || rows[0][0] != want {
			t.Errorf("%q: got %v, %v, want %v first", text, rows, err, want)
		}
	}
}

func TestReadNumbers_refusals(t *testing.T) {
	for text, want := range map[string]string{
		"":                         "f.csv: the table is empty",
		"time,force\n":             "no rows of numbers",
		"t;f\n1;1,234\n":           `f.csv, line 2: "1,234" in column "f" could have a decimal mark or a thousands mark`,
		"t;f\n0,5;1.234\n":         `"1.234" in column "f" could have`,
		"t,f\n0,5,1,5\n":           "line 2: 4 cells, but the header on line 1 has 2",
		"t,f\n0,NaN\n1,2\n2,3\n":   `line 2: "NaN" in column "f" is not a number`,
		"NaN,NaN\n1,2\n2,3\n":      `line 1: "NaN" in column 1`,
		"n/a,1\n1,2\n2,3\n":        `line 1: "n/a" in column 1`,
		"t,f\n0,1\n#N/A,2\n2,3\n":  `line 3: "#N/A"`,
		"t,f\n0,1\n1\n2,3\n":       `line 3: column "f" is empty`,
		"0,1\n1,1e999\n":           "too large",
		"0,1\n1,2\n2,\x1b[2J\n":    `"\x1b[2J"`,
		"0,1\n1,2\nend of data\n":  "line 3",
		"0,1\n1,2,3\n2,3\n3,4\n":   "line 2: 3 cells, but other rows have 2",
		strings.Repeat("\n", 5e6):  "over the limit",
		"t,f\n0,1\n1,2\n2,0x1p2\n": "not a number",
	} {
		if _, _, err := ReadNumbers("f.csv", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %q", text, err, want)
		}
	}
}

func TestRead_textCells(t *testing.T) {
	got, err := Read("f.csv", []byte("File\tX\tNote\nshot 1.dat\t2\t\"a \"\"b\"\"\"\nshot 2.dat\t\tc\nshot 3.dat\t4\n"))
	if err != nil {
		t.Fatal(err)
	}
	want := []Row{{2, []string{"shot 1.dat", "2", `a "b"`}}, {3, []string{"shot 2.dat", "", "c"}}, {4, []string{"shot 3.dat", "4"}}}
	if diff := cmp.Diff(want, got.Rows); diff != "" {
		t.Error(diff)
	}
}

func TestReadNumbers_readsWhatWasWritten(t *testing.T) {
	property := func(values [4][3]int32, separator uint8, comma bool) bool {
		between := string(separators[int(separator)%len(separators)])
		var text strings.Builder
		var want [][]float64
		for _, row := range values {
			var numbers []float64
			for _, value := range row {
				numbers = append(numbers, float64(value)/7)
				cell := strconv.FormatFloat(float64(value)/7, 'g', -1, 64)
				if comma && between != "," {
					cell = strings.ReplaceAll(cell, ".", ",")
				}
				text.WriteString(cell + between)
			}
			text.WriteString("\n")
			want = append(want, numbers)
		}
		_, rows, err := ReadNumbers("f", []byte(text.String()))
		return err == nil && cmp.Equal(want, rows)
	}
	if err := quick.Check(property, &quick.Config{Rand: rand.New(rand.NewSource(1))}); err != nil {
		t.Error(err)
	}
}

func FuzzReadNumbers(f *testing.F) {
	f.Add([]byte("sep=;\nTitle\nt;\"f\"\ns;N\n0;1.234,5\n"))
	f.Add([]byte("# x (m) y\n1 2\n3\t4e1\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		header, rows, _ := ReadNumbers("f", data)
		for _, row := range rows {
			if len(row) != len(rows[0]) || header != nil && len(row) != len(header) {
				t.Fatalf("ragged: %q, %v", header, rows)
			}
			for _, value := range row {
				if math.IsNaN(value) || math.IsInf(value, 0) {
					t.Fatalf("not finite: %v", row)
				}
			}
		}
	})
}

func TestReadNumbers_ledgerMinusAndBrokenNotes(t *testing.T) {
	_, rows, err := ReadNumbers("f", []byte("x,note\n(1.5),\"by the\ngate\"\n2.5-,wet\n"))
	if err != nil || len(rows) != 2 || rows[0][0] != -1.5 || rows[1][0] != -2.5 {
		t.Errorf("got %v, %v", rows, err)
	}
}
