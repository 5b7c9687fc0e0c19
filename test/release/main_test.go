// Package release_test checks that what each release offered and stored still works.
// A folder testdata/vX.Y.Z holds what that release wrote: see TestRecord.
package release_test

import (
	"flag"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

var tree = flag.String("tree", "../..", "the `folder` of the source that is tested or recorded")

// bin is the folder of that source's commands.
var bin string

func TestMain(m *testing.M) {
	flag.Parse()
	var err error
	if bin, err = os.MkdirTemp("", "release-test"); err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(bin)
	if output, err := exec.Command("go", "build", "-C", *tree, "-ldflags=-s", "-o", bin, "./cmd/...").CombinedOutput(); err != nil {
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
	return succeed(t, command(t, "solver", args...))
}

func succeed(t *testing.T, cmd *exec.Cmd) string {
	t.Helper()
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %v\n%s", cmd.Args, err, output)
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
