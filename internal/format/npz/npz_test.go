package npz

import (
	"bytes"
	"os/exec"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// numpy runs a script with Debian's Python, which has the numpy package.
func numpy(t *testing.T, script string, input []byte) []byte {
	t.Helper()
	cmd := exec.Command("/usr/bin/python3", "-c", "import io, sys, numpy as np\n"+script)
	var complaint bytes.Buffer
	cmd.Stdin, cmd.Stderr = bytes.NewReader(input), &complaint
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v\n%s", err, &complaint)
	}
	return output
}

func read(data []byte, name string) (Array, error) {
	archive, err := Open(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return Array{}, err
	}
	return archive.Read(name)
}

var sample = Array{Name: "a", Shape: []int{2, 1, 3}, Values: []float64{0, 1, 2, 3, 4, 5}}

func written(t *testing.T) []byte {
	var data bytes.Buffer
	if err := Write(&data, sample, Array{Name: "x", Shape: []int{1}, Values: []float64{0.1}}); err != nil {
		t.Fatal(err)
	}
	return data.Bytes()
}

func TestWrite_numpyReadsIt(t *testing.T) {
	got := numpy(t, "f = np.load(io.BytesIO(sys.stdin.buffer.read())); print(f['a'].tolist(), f['x'].tolist())", written(t))
	if want := "[[[0.0, 1.0, 2.0]], [[3.0, 4.0, 5.0]]] [0.1]\n"; string(got) != want {
		t.Errorf("got %s", got)
	}
}

func TestRead_whatNumpyWrites(t *testing.T) {
	data := numpy(t, `a = np.arange(6).reshape(2, 1, 3); out = io.BytesIO()
np.savez_compressed(out, i8=a, i4=a.astype('i4'), f4=a.astype('f4'), big=a.astype('>f8'), fortran=np.asfortranarray(a * 1.0), text=np.array(['a']))
sys.stdout.buffer.write(out.getvalue())`, nil)
	for _, name := range []string{"i8", "i4", "f4", "big", "fortran"} {
		got, err := read(data, name)
		if diff := cmp.Diff(Array{name, sample.Shape, sample.Values}, got); diff != "" || err != nil {
			t.Errorf("%s: %v\n%s", name, err, diff)
		}
	}
	if _, err := read(data, "text"); err == nil || !strings.Contains(err.Error(), "floats or integers") {
		t.Errorf("text: got %v", err)
	}
}

func TestRead_refusesDamage(t *testing.T) {
	whole := written(t)
	for name, c := range map[string]struct {
		data []byte
		want string
	}{
		"cut short":     {whole[:len(whole)/2], "cut short"},
		"a wrong value": {bytes.Replace(whole, []byte{0xf0, 0x3f}, []byte{0xf1, 0x3f}, 1), "damaged"},
		"a huge shape":  {bytes.Replace(whole, []byte("(2, 1, 3, ), }        "), []byte("(99999, 99999, 3, ), }"), 1), "over the limit"},
	} {
		if _, err := read(c.data, "a"); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
