package cli

import (
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/terrafwi/terrafwi/internal/testkit/fielddata"
)

func fileToInspect(t *testing.T, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// trueValues replaces what other readers took from a wrong header with the true value, and drops their remarks.
func trueValues(want map[string]any) {
	for truth, key := range map[string]string{"true_dt_s": "dt_s", "true_first_sample_time_s": "delay_s"} {
		if value, given := want[truth]; given {
			want["header_"+key], want[key] = want[key], value
			delete(want, truth)
		}
	}
	if truth, given := want["as_ieee"].(map[string]any); given {
		delete(truth, "reader")
		maps.Copy(want["first_trace"].(map[string]any), truth)
		maps.Copy(want["last_trace"].(map[string]any), truth)
	}
	for _, remark := range []string{"reader", "as_ieee", "segyio_sum_abs", "samples_in_trace_header", "dt_us_binary_header", "dt_us_trace_header"} {
		delete(want, remark)
	}
}

// keepKeysOf deletes from got whatever want does not mention.
func keepKeysOf(want, got map[string]any) {
	for key, value := range got {
		if _, wanted := want[key]; !wanted {
			delete(got, key)
		} else if nested, isObject := want[key].(map[string]any); isObject {
			keepKeysOf(nested, value.(map[string]any))
		}
	}
}

func TestInspect_fieldFiles(t *testing.T) {
	dir := fielddata.Dir(t)
	data, err := os.ReadFile(filepath.Join(dir, "expected.json"))
	if err != nil {
		t.Fatal(err)
	}
	var expected struct{ Files map[string]map[string]any }
	if err := json.Unmarshal(data, &expected); err != nil || len(expected.Files) == 0 {
		t.Fatalf("%d files are expected: %v", len(expected.Files), err)
	}
	for name, want := range expected.Files {
		t.Run(name, func(t *testing.T) {
			output, err := execute(inspectCommand(), filepath.Join(dir, name), "--json")
			if err != nil {
				t.Fatal(err)
			}
			var got map[string]any
			if err := json.Unmarshal([]byte(output), &got); err != nil {
				t.Fatal(err)
			}
			corrected := want["true_dt_s"] != nil || want["true_first_sample_time_s"] != nil || want["as_ieee"] != nil
			if corrected && len(got["warnings"].([]any)) == 0 {
				t.Error("a header is corrected without a warning")
			}
			trueValues(want)
			keepKeysOf(want, got)
			// Sums differ with the order of their terms.
			if diff := cmp.Diff(want, got, cmpopts.EquateApprox(5e-15, 0)); diff != "" {
				t.Error(diff)
			}
			if want["format"] == "table" {
				return
			}
			whole, err := os.ReadFile(filepath.Join(dir, name))
			if err != nil {
				t.Fatal(err)
			}
			for _, size := range []int{100, 3300, len(whole)/2 + 1, len(whole) - 1} {
				if _, err := execute(inspectCommand(), fileToInspect(t, whole[:size])); err == nil ||
					!strings.Contains(err.Error(), "truncated") && (size > 3600 || !strings.Contains(err.Error(), "cut short in its first header")) {
					t.Errorf("cut to %d bytes: got %v", size, err)
				}
			}
		})
	}
}

func TestInspect_text(t *testing.T) {
	for name, c := range map[string]struct{ content, want string }{
		"traces": {"time,r1.z,r2.z\n-0.002,1,-3\n0,2,4\n", `Format          CSV
Traces          2, of 2 samples
Interval        2 ms, for 0.004 s
First sample    0.002 s before the trigger
First trace     channel 1, component z, sum of |samples| 3
Last trace      channel 2, component z, sum of |samples| 7
`},
		"geometry, with a terminal escape": {"Northing;Easting;File\n5427100,5;1748301;a.dat\n5427102;1748303;b\x1b[2J.dat\n", `Format          table
Columns         file, x, y
Rows            2
First row       a.dat, 1748301, 5427100.5
Last row        "b\x1b[2J.dat, 1748303, 5427102"
`},
	} {
		got, err := execute(inspectCommand(), fileToInspect(t, []byte(c.content)))
		if diff := cmp.Diff(c.want, got); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", name, err, diff)
		}
	}
}

func TestInspect_otherTable(t *testing.T) {
	got, err := execute(inspectCommand(), fileToInspect(t, []byte("time,force\n0,0\n0.5,1\n")))
	if err != nil || !strings.Contains(got, "Last row        0.5, 1\nWarning         this is neither traces") {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestInspect_sumBeyondJSON(t *testing.T) {
	got, err := execute(inspectCommand(), fileToInspect(t, []byte("time,r1.z\n0,1e308\n0.001,1e308\n")), "--json")
	if err != nil || !strings.Contains(got, `"sum_abs": null`) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestInspect_badInput(t *testing.T) {
	for want, args := range map[string][]string{
		"absent.dat":                        {filepath.Join(t.TempDir(), "absent.dat")},
		"none of its 0 files holds records": {t.TempDir()},
		"the file is empty":                 {fileToInspect(t, nil)},
		"IBM, IEEE and Int32":               {fileToInspect(t, []byte("1")), "--sample-format", "float"},
		`line 3: "n/a" in colu`:             {fileToInspect(t, []byte("x,y\n1,2\n3,n/a\n"))},
	} {
		if _, err := execute(inspectCommand(), args...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
