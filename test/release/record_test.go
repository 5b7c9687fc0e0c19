package release_test

import (
	"archive/zip"
	"bufio"
	"errors"
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

var record = flag.String("record", "", "write testdata/`VERSION` from this tree")

// rebuilt is what solver report makes. It is most of a folder's size, so the test data go without it.
var rebuilt = []string{"report.html", "figures", "profiles", "shots.csv", "model.vtr"}

// recordRelease writes the list of what this tree offers, and a killed and a finished folder for each spec.
func recordRelease(t *testing.T, version string) {
	dir := filepath.Join("testdata", version)
	must(t, os.Mkdir(dir, 0o755)) // never over an earlier record
	must(t, os.WriteFile(filepath.Join(dir, "offers.txt"), []byte(offersToday(t).String()), 0o644))
	specs, err := filepath.Glob("testdata/specs/*.yaml")
	must(t, err)
	for _, spec := range specs {
		name, killed, finished := strings.TrimSuffix(filepath.Base(spec), ".yaml"), t.TempDir(), t.TempDir()
		killAt(t, "stage 2  iteration 5/", "run", spec, "--out", killed)
		zipFolder(t, killed, filepath.Join(dir, name+"-killed.zip"))
		solver(t, "run", spec, "--out", finished)
		zipFolder(t, finished, filepath.Join(dir, name+"-finished.zip"))
	}
}

// killAt kills the solver once it has logged some text.
func killAt(t *testing.T, text string, args ...string) {
	cmd := command(t, "solver", args...)
	stderr, err := cmd.StderrPipe()
	must(t, err)
	must(t, cmd.Start())
	for lines := bufio.NewScanner(stderr); !strings.Contains(lines.Text(), text); {
		if !lines.Scan() {
			t.Fatalf("%v ended before it said %q: %v", cmd.Args, text, cmd.Wait())
		}
	}
	if err := cmd.Process.Kill(); err != nil || cmd.Wait() == nil {
		t.Fatalf("%v ended before it was killed", cmd.Args)
	}
}

func zipFolder(t *testing.T, dir, name string) {
	for _, file := range rebuilt {
		must(t, os.RemoveAll(filepath.Join(dir, file)))
	}
	file, err := os.Create(name)
	must(t, err)
	archive := zip.NewWriter(file)
	must(t, errors.Join(archive.AddFS(os.DirFS(dir)), archive.Close(), file.Close()))
}

// unzipFolder returns a new folder.
func unzipFolder(t *testing.T, name string) string {
	t.Helper()
	archive, err := zip.OpenReader(name)
	must(t, err)
	defer archive.Close()
	dir := t.TempDir()
	must(t, os.CopyFS(dir, archive))
	return dir
}
