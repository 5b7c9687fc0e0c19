// Command validation runs the experiments of docs/contributing/solver-checks.md, and rewrites that page's tables and figures.
// Run it from the repository's root. It can be stopped at any time, and goes on where it was.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"syscall"
)

func main() {
	out := flag.String("out", "runs/validation", "the folder for the experiments; delete it to start over")
	jobs := flag.Int("jobs", runtime.GOMAXPROCS(0), "how many experiments run at once; each takes a core and up to 6 GB")
	only := flag.String("only", "", "run only the experiments whose names match this regular expression, and leave the page alone")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	if err := validate(ctx, *out, *only, max(*jobs, 1)); err != nil {
		log.Fatal(err)
	}
}

func validate(ctx context.Context, out, only string, jobs int) error {
	wanted, err := regexp.Compile(only)
	if err != nil {
		return fmt.Errorf("-only: %w", err)
	}
	list := slices.DeleteFunc(experiments(), func(e experiment) bool { return !wanted.MatchString(e.name) })
	if len(list) == 0 {
		return fmt.Errorf("-only: no experiment matches %q", only)
	}
	tools, err := os.MkdirTemp("", "terrafwi-validation")
	if err != nil {
		return err
	}
	defer os.RemoveAll(tools)
	r := runner{solver: filepath.Join(tools, "solver"), out: out}
	if output, err := exec.CommandContext(ctx, "go", "build", "-o", r.solver, "./cmd/solver").CombinedOutput(); err != nil {
		return fmt.Errorf("building the solver: %w\n%s", err, output)
	}
	if err := r.runAll(ctx, list, jobs); err != nil || only != "" {
		return err
	}
	return publish(out)
}
