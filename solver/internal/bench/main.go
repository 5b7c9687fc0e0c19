//go:build linux && amd64

// Command bench measures the solver against the limits of this machine, and prints Markdown.
// Run it from the repository's root, on a quiet machine. It needs Open MPI.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"slices"
	"strings"

	"github.com/terrafwi/terrafwi/internal/testkit/madeup"
	"github.com/terrafwi/terrafwi/solver/internal/wave/kernel"
)

// threads is the number that the published comparison used.
const threads = 2

func main() {
	rounds := flag.Int("rounds", 3, "how often each figure is measured")
	parts := flag.String("parts", "solver,section,rolled,volume,busy,line,grid", "what to measure; all but the solver, the section and busy are measured once")
	line, grid := flag.String("line", "", "a folder of a line's SEG-Y records, in place of made-up ones"), flag.String("grid", "", "the same for a grid")
	flag.Parse()
	if len(kernel.Available()) == 1 {
		log.Fatal("this processor has no vector kernels")
	}
	dir, err := os.MkdirTemp("", "terrafwi-bench")
	must(err)
	defer os.RemoveAll(dir)

	b := &bench{runner: newRunner(dir)}
	for part := range strings.SplitSeq(*parts, ",") {
		b.figures = figures{}
		switch part {
		case "solver":
			for round := range *rounds {
				log.Printf("round %d of %d", round+1, *rounds)
				b.round()
			}
		case "section":
			for range *rounds {
				b.section(*line)
			}
		case "rolled":
			b.rolled()
		case "volume":
			b.volume(orMadeUp(*grid, "body", 9))
		case "busy":
			for range *rounds {
				b.besideBusy()
			}
		case "line":
			b.survey("A line", orMadeUp(*line, "dipping", 8), 20)
		case "grid":
			b.survey("A grid", orMadeUp(*grid, "body", 9), 6)
		default:
			log.Panicf("-parts: there is no part %q", part)
		}
		if b.print(); part == "solver" {
			b.printModel()
		}
		fmt.Println()
	}
}

func orMadeUp(folder, name string, seed uint64) string {
	if folder != "" {
		return folder
	}
	return recorded(name, madeup.Random(seed))
}

func must(err error) {
	if err != nil {
		log.Panic(err)
	}
}

// figures keeps each round's value of each figure. Ratios are formed within a round, so that drift cancels.
type figures struct {
	names  []string
	values map[string][]float64
}

func (f *figures) add(name string, value float64) float64 {
	if f.values == nil {
		f.values = map[string][]float64{}
	}
	if f.values[name] == nil {
		f.names = append(f.names, name)
	}
	f.values[name] = append(f.values[name], value)
	return value
}

func (f *figures) median(name string) float64 {
	sorted := slices.Sorted(slices.Values(f.values[name]))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

func (f *figures) print() {
	fmt.Println("| Figure | Median | Range |\n| --- | ---: | ---: |")
	for _, name := range f.names {
		fmt.Printf("| %s | %.3g | %.3g–%.3g |\n", name, f.median(name), slices.Min(f.values[name]), slices.Max(f.values[name]))
	}
}
