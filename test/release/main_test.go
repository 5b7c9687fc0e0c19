// Package release_test checks that what each release offered and stored still works.
// A folder testdata/vX.Y.Z holds what that release wrote: see CONTRIBUTING.md.
package release_test

import (
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

const root = "../.."

// bin is the folder of today's commands.
var bin string

func TestMain(m *testing.M) {
	var err error
	if bin, err = os.MkdirTemp("", "release-test"); err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(bin)
	if output, err := exec.Command("go", "build", "-ldflags=-s", "-o", bin, root+"/cmd/...").CombinedOutput(); err != nil {
		log.Panicf("%v\n%s", err, output)
	}
	m.Run()
}

// forEach runs a parallel subtest on every file in testdata that matches a pattern.
func forEach(t *testing.T, pattern string, test func(t *testing.T, file string)) {
	t.Helper()
	files, err := filepath.Glob(filepath.Join("testdata", pattern))
	if err != nil || len(files) == 0 {
		t.Fatalf("nothing in testdata matches %s: %v", pattern, err)
	}
	for _, file := range files {
		t.Run(file[len("testdata/"):], func(t *testing.T) {
			t.Parallel()
			test(t, file)
		})
	}
}

func command(t *testing.T, name string, args ...string) *exec.Cmd {
	return exec.CommandContext(t.Context(), filepath.Join(bin, name), args...)
}

// solver returns what the command said. It must succeed.
func solver(t *testing.T, args ...string) string {
	t.Helper()
	output, err := command(t, "solver", args...).CombinedOutput()
	if err != nil {
		t.Fatalf("solver %v: %v\n%s", args, err, output)
	}
	return string(output)
}

func read(t *testing.T, path ...string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	must(t, err)
	return data
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
