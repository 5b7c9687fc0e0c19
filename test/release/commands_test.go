package release_test

import (
	"archive/zip"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/terrafwi/terrafwi/internal/run/exitcode"
)

var (
	// In the help of cobra: "  -o, --out string   the folder (default "runs")".
	cobraFlag     = regexp.MustCompile(`(?m)^  (?:(-\w), |    )(--[\w-]+)( \S+)?  +(.*)$`)
	cobraCommands = regexp.MustCompile(`(?s)Available Commands:(.*?)\n\n`)
	cobraCommand  = regexp.MustCompile(`\n  (\S+)`)
	// In the help of package flag: "  -port int", and the meaning on the next line.
	plainFlag    = regexp.MustCompile(`(?m)^  ()(-[\w-]+)( \S+)?\n +\t(.*)$`)
	flagDefault  = regexp.MustCompile(`\(default (\S+)\)$`)
	launcherRole = regexp.MustCompile(`(?m)^  launcher (\S+)( \[flags\])?`)
)

// addCommands lists subcommands and flags as their help gives them, and the solver's exit codes.
func (o offers) addCommands(t *testing.T) {
	o.addCommand(t, "solver")
	o.addCommand(t, "kubectl-inversion")
	o.addCommand(t, "manager")
	usage, _ := command(t, "launcher").CombinedOutput() // it fails for want of a role
	for _, role := range launcherRole.FindAllStringSubmatch(string(usage), -1) {
		if o["command launcher "+role[1]] = "exists"; role[2] != "" {
			o.addCommand(t, "launcher", role[1])
		}
	}
	for meaning, code := range map[string]int{
		"done": exitcode.OK, "other": exitcode.Error, "bad input": exitcode.InvalidInput, "numerical failure": exitcode.Numerical,
		"interrupted": exitcode.Interrupted, "cannot write": exitcode.Storage, "not enough memory": exitcode.OutOfMemory,
		"limit reached": exitcode.LimitReached, "store unavailable": exitcode.StoreDown,
	} {
		o["exit code for "+meaning] = strconv.Itoa(code)
	}
}

func (o offers) addCommand(t *testing.T, words ...string) {
	cmd := command(t, words[0], slices.Concat(words[1:], []string{"--help"})...)
	cmd.Env = []string{"HOME=/home"} // defaults may depend on the environment
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %v\n%s", cmd.Args, err, output)
	}
	help, key := string(output), "command "+strings.Join(words, " ")
	o[key] = "exists"
	for _, match := range append(cobraFlag.FindAllStringSubmatch(help, -1), plainFlag.FindAllStringSubmatch(help, -1)...) {
		short, name, value, meaning := match[1], match[2], match[3], match[4]
		if o[key+" "+name] = "switch"; value != "" {
			o[key+" "+name] = "takes a value"
		}
		if short != "" {
			o[key+" "+short] = name
		}
		if match := flagDefault.FindStringSubmatch(meaning); match != nil {
			o[key+" "+name+" default"] = match[1]
		}
	}
	for _, match := range cobraCommand.FindAllStringSubmatch(cobraCommands.FindString(help), -1) {
		if name := match[1]; name != "help" && name != "completion" { // cobra's own
			o.addCommand(t, slices.Concat(words, []string{name})...)
		}
	}
}

// addFolder lists the files that a run writes, with their columns, arrays and fields.
func (o offers) addFolder(t *testing.T, prefix, spec string) {
	dir := t.TempDir()
	output := solver(t, "run", filepath.Join("testdata/specs", spec), "--out", dir)
	if status(t, dir).Ground != nil {
		wantIn(t, output, fitting) // or wantNoFit could not fail
	}
	digit := regexp.MustCompile(`\d`)
	must(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		key := prefix + digit.ReplaceAllString(name, "N")
		o[key] = "exists"
		if name == "derived.json" { // it is the solver's own, and has a format number
			return nil
		}
		switch path.Ext(name) {
		case ".csv":
			header, _, _ := strings.Cut(string(read(t, dir, name)), "\n")
			for k, column := range strings.Split(header, ",") {
				o[key+" "+column] = "column " + strconv.Itoa(k+1)
			}
		case ".json":
			o.addFields(key+" ", parse(t, read(t, dir, name)))
		case ".npz":
			arrays, err := zip.OpenReader(filepath.Join(dir, name))
			must(t, err)
			defer arrays.Close()
			for _, array := range arrays.File {
				o[key+" "+array.Name] = "array"
			}
		}
		return nil
	}))
}

func (o offers) addFields(key string, value any) {
	switch value := value.(type) {
	case object:
		for name, field := range value {
			o[key+"."+name] = "field"
			o.addFields(key+"."+name, field)
		}
	case []any:
		for _, element := range value {
			o.addFields(key+"[]", element)
		}
	}
}
