// Command sites images five families of made-up sites as a user would, prints how far they are from their truth, and fails below
// any one's pass mark. The mild family is madeup.Random, the wide one madeup.Wide, the varied one madeup.Varied,
// the buried one madeup.Buried, and the deep one madeup.Deep. As "design", the wide one is scored on its site classes, periods and moduli.
// Run it from the repository's root. It can be stopped at any time, and goes on where it was.
package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"

	"github.com/terrafwi/terrafwi/internal/testkit/madeup"
)

// recordsFolder is in each site's folder, beside its runs.
const recordsFolder = "records"

type family struct {
	name         string
	first, count uint64 // the seeds that are reported
	image        func(ctx context.Context, w io.Writer, out, solver string, seeds []uint64) error
}

var families = []family{
	{"wide", 501, 80, imageWide}, {"mild", 0, 20, imageMild}, {"varied", 0, 20, imageVaried}, {"buried", 0, 12, imageBuried},
	{"deep", 0, 20, imageDeep}, {"design", 501, 80, imageDesign},
}

func main() {
	log.SetFlags(0)
	if err := run(context.Background(), os.Stdout, os.Args[1:]); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, w io.Writer, args []string) error {
	flags := flag.NewFlagSet("sites", flag.ExitOnError)
	out := flags.String("out", "runs/sites", "the folder for the records and the runs; delete the runs after changing the solver")
	solver := flags.String("solver", "runs/solver", "the program")
	only := flags.String("family", "", "wide, mild, varied, buried, deep or design (default: all)")
	first := flags.Int64("first", -1, "the first seed; -1 is 501 for the wide family, and 0 for the others")
	count := flags.Uint64("count", 0, "the number of sites (default: 80 wide, 12 buried, and 20 of the others)")
	levees := flags.Bool("levees", false, "image two levees instead, with their topography and without")
	if err := flags.Parse(args); err != nil {
		return err
	}
	if *levees {
		return imageLevees(ctx, *out, *solver)
	}
	chosen := slices.DeleteFunc(slices.Clone(families), func(f family) bool { return *only != "" && f.name != *only })
	if len(chosen) == 0 {
		return fmt.Errorf("-family is wide, mild, varied, buried, deep or design, not %q", *only)
	}
	var faults []error
	for _, f := range chosen {
		if *first >= 0 {
			f.first = uint64(*first)
		}
		var seeds []uint64
		for k := range cmp.Or(*count, f.count) {
			seeds = append(seeds, f.first+k)
		}
		fmt.Fprintf(w, "\nThe %s family, seeds %d to %d\n\n", f.name, seeds[0], seeds[len(seeds)-1])
		if err := f.image(ctx, w, *out, *solver, seeds); err != nil {
			faults = append(faults, fmt.Errorf("the %s family fails:\n%w", f.name, err))
		}
	}
	return errors.Join(faults...)
}

// solverRun is the command that a user gives for the records in a site's folder.
func solverRun(ctx context.Context, solver, dir, run string, flags ...string) *exec.Cmd {
	args := []string{"run", filepath.Join(dir, recordsFolder, "*.sgy"), "--geophone", fmt.Sprint(madeup.Geophone), "--out", filepath.Join(dir, run)}
	return exec.CommandContext(ctx, solver, append(args, flags...)...)
}

func readJSON(folder fs.FS, name string, value any) error {
	text, err := fs.ReadFile(folder, name)
	if err != nil {
		return err
	}
	return json.Unmarshal(text, value)
}

func writeJSON(path string, value any) error {
	text, err := json.MarshalIndent(value, "", "  ")
	if err != nil {
		return err
	}
	return os.WriteFile(path, text, 0o644)
}
