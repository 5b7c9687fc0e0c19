package table

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

type rows = [][]any

// workbook has a cover, and then the sheets, each of which starts at C3.
func workbook(t *testing.T, sheets map[string]rows, edit func(*excelize.File) error) []byte {
	t.Helper()
	book := excelize.NewFile()
	err := book.SetSheetRow("Sheet1", "A1", &[]any{"Job", 4711})
	for name, sheet := range sheets {
		_, added := book.NewSheet(name)
		err = errors.Join(err, added)
		for k, row := range sheet {
			err = errors.Join(err, book.SetSheetRow(name, fmt.Sprint("C", k+3), &row))
		}
	}
	if edit != nil {
		err = errors.Join(err, edit(book))
	}
	data, written := book.WriteToBuffer()
	if err := errors.Join(err, written); err != nil {
		t.Fatal(err)
	}
	return data.Bytes()
}

func TestRead_workbookGivesValuesAndNotWhatIsShown(t *testing.T) {
	data := workbook(t, map[string]rows{"Line 1": {{"x\n(m)", "y", "z"}, {1234.5678, -2, 7}, {2.9999999999999996, nil}, {"Total", 5}}}, func(book *excelize.File) error {
		rounded, err := book.NewStyle(&excelize.Style{NumFmt: 3})
		return errors.Join(err, book.SetCellStyle("Line 1", "C4", "C4", rounded), book.MergeCell("Line 1", "D4", "D5"), book.SetCellFormula("Line 1", "E5", "E4+0.5"))
	})
	header, got, err := ReadNumbers("f", data)
	if want := "[x (m) y z] [[1234.5678 -2 7] [3 -2 7.5]]"; fmt.Sprint(header, got) != want {
		t.Errorf("got %q, %v, %v; want %s", header, got, err, want)
	}
	for size := 4; size < len(data); size += 97 {
		if _, err := Read("f", data[:size]); err == nil || !strings.Contains(err.Error(), "save it as CSV or as .xlsx") {
			t.Fatalf("cut to %d bytes: got %v", size, err)
		}
	}
}

func TestRead_choosesASheet(t *testing.T) {
	sheets := map[string]rows{"Geophones": {{"x", "y"}, {1, 0}, {2, 0}}, "Shot points": {{"x", "y"}, {-5, 0}, {"far", 0}}}
	table, err := Read("f", workbook(t, sheets, nil), "source", "shot")
	if err != nil {
		t.Fatal(err)
	} else if _, err := table.Number(table.Rows[1], 0); err == nil || !strings.Contains(err.Error(), `f, line 5: "far" in column "x"`) {
		t.Errorf("got %v", err)
	}
	if _, err := Read("f", workbook(t, sheets, nil), "log"); err == nil || !strings.Contains(err.Error(), "both hold a table") {
		t.Errorf("got %v", err)
	}
	hide := func(book *excelize.File) error { return book.SetSheetVisible("Shot points", false) }
	if _, got, err := ReadNumbers("f", workbook(t, sheets, hide)); fmt.Sprint(got) != "[[1 0] [2 0]]" {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestReadTimed_workbook(t *testing.T) {
	const seconds = 36001.25 // into the day
	want := time.Date(2024, 4, 9, 10, 0, 1, 250e6, time.UTC)
	for first, day := range map[int]float64{1900: 45391, 1904: 43929} {
		for _, sheet := range []rows{
			{{"time", "x"}, {day + seconds/86400, 43210}, {day + 1, 43210}},
			{{"date", "x", "time"}, {day, 43210, seconds / 86400}, {day, 43210, 0.5}},
		} {
			data := workbook(t, map[string]rows{"Log": sheet}, func(book *excelize.File) error {
				date, err := book.NewStyle(&excelize.Style{NumFmt: 22})
				return errors.Join(err, book.SetCellStyle("Log", "C4", "C5", date), book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: new(first == 1904)}))
			})
			if table, times, err := ReadTimed("f", data); err != nil || !slices.ContainsFunc(times[0], want.Equal) || table.Rows[0].Cell(1) != "43210" {
				t.Errorf("from %d, %v: got %v, %v", first, sheet, times, err)
			}
		}
	}
}

func TestDegrees(t *testing.T) {
	for _, cell := range []string{"-43.51", "-43,51", "43.51 S", "W43.51", "−43.51°", "S 43° 30.6'", `43°30'36"S`, "43º 30′ 36,0″ w", "-43:30:36", "43 30 36.0 S"} {
		table, err := Read("f", []byte("station;lat\nN1;"+cell))
		if err != nil {
			t.Errorf("%s: %v", cell, err)
		} else if got, err := table.Degrees(table.Rows[0], 1); !(math.Abs(got+43.51) < 1e-12) {
			t.Errorf("%s: got %v, %v", cell, got, err)
		}
	}
}
