package archive

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"math/rand"
	"os"
	"path/filepath"
	"syscall"
	"testing"
	"testing/fstest"
	"testing/quick"

	"github.com/google/go-cmp/cmp"

	"github.com/terrafwi/terrafwi/internal/testkit/faulty"
	"github.com/terrafwi/terrafwi/internal/testkit/filetree"
)

func TestWhatIsPackedIsUnpacked(t *testing.T) {
	survives := func(files [][]byte) bool {
		source, want := fstest.MapFS{"skipped/file": {}, "0/skipped": {}}, map[string]string{}
		for i, content := range files {
			name := fmt.Sprintf("%d/línea %d.dat", i%3, i)
			source[name], want[name] = &fstest.MapFile{Data: content}, string(content)
		}
		var packed bytes.Buffer
		w := NewWriter(&packed)
		must(t, w.Add(source, ".", func(name string) bool { return filepath.Base(name) == "skipped" }))
		must(t, w.Close())
		folder := t.TempDir()
		totals, err := Untar(&packed, folder)
		return err == nil && totals == w.Totals && totals.Files == int64(len(files)) && cmp.Equal(want, filetree.Read(t, folder))
	}
	must(t, quick.Check(survives, &quick.Config{MaxCount: 10, Rand: rand.New(rand.NewSource(1))}))
}

func tarOf(t *testing.T, header tar.Header) []byte {
	t.Helper()
	var packed bytes.Buffer
	w := tar.NewWriter(&packed)
	must(t, w.WriteHeader(&header))
	_, err := w.Write([]byte("data")[:header.Size])
	must(t, err)
	must(t, w.Close())
	return packed.Bytes()
}

func zipOf(t *testing.T, name string) []byte {
	t.Helper()
	var packed bytes.Buffer
	w := zip.NewWriter(&packed)
	file, err := w.Create(name)
	must(t, err)
	_, err = file.Write([]byte("data"))
	must(t, err)
	must(t, w.Close())
	return packed.Bytes()
}

func gzipOf(t *testing.T, content []byte) []byte {
	t.Helper()
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := w.Write(content)
	must(t, err)
	must(t, w.Close())
	return packed.Bytes()
}

func TestExtractGoesByContent(t *testing.T) {
	plainTar, unpacked := tarOf(t, tar.Header{Name: "./line/1.dat", Size: 4}), map[string]string{"line/1.dat": "data"}
	for name, c := range map[string]struct {
		file []byte
		want map[string]string
	}{
		"tar":       {plainTar, unpacked},
		"tgz":       {gzipOf(t, plainTar), unpacked},
		"zip":       {zipOf(t, `line\1.dat`), unpacked},
		"dos.zip":   {zipOf(t, "S\x81d.dat"), map[string]string{"Süd.dat": "data"}},
		"job.xlsx":  {zipOf(t, "[Content_Types].xml"), map[string]string{"job.xlsx": string(zipOf(t, "[Content_Types].xml"))}},
		"1.sgy":     {[]byte("data"), map[string]string{"1.sgy": "data"}},
		"2.sgy.gz":  {gzipOf(t, []byte("data")), map[string]string{"2.sgy": "data"}},
		"model.npz": {zipOf(t, "mu.npy"), map[string]string{"model.npz": string(zipOf(t, "mu.npy"))}},
	} {
		for fault := range faulty.Each() { // a read that fails must not pass for another format
			file, err := faulty.FS{Files: fstest.MapFS{name: {Data: c.file}}, Fault: fault}.Open(name)
			if err != nil {
				continue
			}
			folder := t.TempDir()
			_, err = Extract(file.(io.ReaderAt), int64(len(c.file)), folder, name)
			if diff := cmp.Diff(c.want, filetree.Read(t, folder)); !errors.Is(err, syscall.EIO) && (err != nil || diff != "") {
				t.Errorf("%s, %v: %v\n%s", name, fault, err, diff)
			}
		}
	}
}

// A file that cannot be read must not pass for one that has vanished.
func TestAdd_reportsTheFailureOfEachFileOperation(t *testing.T) {
	source := fstest.MapFS{"a": {Data: []byte("1")}, "b/c": {Data: []byte("2")}, "b/d": {Data: []byte("3")}}
	for fault := range faulty.Each() {
		w := NewWriter(io.Discard)
		err := w.Add(faulty.FS{Files: source, Fault: fault}, ".", func(string) bool { return false })
		if fault.Struck() != errors.Is(err, syscall.EIO) || (err == nil && w.Files != 3) {
			t.Errorf("%v: got %d files and the error %v", fault, w.Files, err)
		}
	}
}

func TestABadArchiveWritesNothing(t *testing.T) {
	for name, file := range map[string][]byte{
		"climbing tar":    tarOf(t, tar.Header{Name: "../out", Size: 4}),
		"climbing zip":    zipOf(t, `..\out`),
		"symbolic link":   tarOf(t, tar.Header{Name: "link", Typeflag: tar.TypeSymlink, Linkname: ".."}),
		"hard link":       tarOf(t, tar.Header{Name: "link", Typeflag: tar.TypeLink, Linkname: "other"}),
		"through a link":  tarOf(t, tar.Header{Name: "up/out", Size: 4}),
		"cut in a file":   tarOf(t, tar.Header{Name: "file", Size: 4})[:514],
		"cut in the list": zipOf(t, "file")[:60],
	} {
		parent := t.TempDir()
		folder := filepath.Join(parent, "folder")
		must(t, os.Mkdir(folder, 0o755))
		must(t, os.Symlink("..", filepath.Join(folder, "up")))
		if _, err := Extract(bytes.NewReader(file), int64(len(file)), folder, "plain"); err == nil || len(filetree.Read(t, parent)) > 0 {
			t.Errorf("%s: the error is %v, and it wrote %v", name, err, filetree.Read(t, parent))
		}
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
