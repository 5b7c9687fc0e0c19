package main

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/terrafwi/terrafwi/internal/ground"
	"github.com/terrafwi/terrafwi/internal/image"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/internal/siteclass"
	"github.com/terrafwi/terrafwi/internal/stats"
	"github.com/terrafwi/terrafwi/internal/testkit/madeup"
)

// tally counts how often something was true, and how often it was said to be.
type tally struct {
	name         string
	cases, right int
	claimed      float64
}

func (t *tally) add(right bool, probability float64) {
	if t.cases, t.claimed = t.cases+1, t.claimed+probability; right {
		t.right++
	}
}

// designScore sets the figures for a design beside the truth.
type designScore struct {
	classes             [4]tally // by the probability that was given
	period, g0, poisson tally
}

// imageDesign takes the wide family's runs to their reports. It fails if any kind of claim is true much less often than it says.
func imageDesign(ctx context.Context, w io.Writer, out, solver string, seeds []uint64) error {
	const slack = 0.1
	s := designScore{
		classes: [4]tally{{name: "Classes given under 5 %"}, {name: "Classes given 5 to 50 %"}, {name: "Classes given 50 to 95 %"}, {name: "Classes given over 95 %"}},
		period:  tally{name: "The period's interval"}, g0: tally{name: "G0's, in resolved layers"}, poisson: tally{name: "Poisson's ratio's, likewise"},
	}
	for _, seed := range seeds {
		site, dir := madeup.Wide(seed), filepath.Join(out, "wide", fmt.Sprint(seed))
		if err := site.Keep(filepath.Join(dir, recordsFolder)); err != nil {
			return err
		}
		if output, err := solverRun(ctx, solver, dir, layersRun).CombinedOutput(); err != nil {
			return fmt.Errorf("seed %d: %w\n%s", seed, err, output)
		}
		if err := s.add(site, filepath.Join(dir, layersRun)); err != nil {
			return fmt.Errorf("seed %d: %w", seed, err)
		}
	}
	var faults []error
	printHeader(w, "Claim", "Its mean probability", "True")
	for _, t := range append(s.classes[:], s.period, s.g0, s.poisson) {
		claimed, found := t.claimed/float64(t.cases), float64(t.right)/float64(t.cases)
		printRow(w, t.name, fmt.Sprintf("%.0f %%", 100*claimed), share(t.right, t.cases))
		if claimed > 0.5 && found < claimed-slack || claimed < 0.5 && found > claimed+slack {
			faults = append(faults, fmt.Errorf("%s: true in %s", t.name, share(t.right, t.cases)))
		}
	}
	return errors.Join(faults...)
}

func (s *designScore) add(site madeup.Flat, run string) error {
	var a image.Answer
	if err := readJSON(os.DirFS(run), protocol.AnswerFile, &a); err != nil || a.Vs30 == nil {
		return err
	}
	truth := ground.Profile(site.Ground().Slabs)
	for k, edition := range siteclass.Editions {
		g := siteclass.Ground{Vs30: site.Vs30(), Vs100: truth.Average(0, siteclass.ASCEDepth), Soil: min(truth.RockDepth(edition.RockVs, 30), 30)}
		if g.Soil > 0 {
			g.SoilVs = truth.Average(0, g.Soil)
		}
		for _, class := range edition.Classes {
			probability := a.SiteClasses[k].Probabilities[class]
			bin, _ := slices.BinarySearch([]float64{0.049, 0.5, 0.95}, probability)
			s.classes[bin].add(edition.Of(g) == class, probability)
		}
	}
	if depth := site.RockDepth(); a.Period != nil {
		s.period.add(depth > 0 && holds(a.Period, 4*depth/truth.Average(0, depth)), 0.9)
	}
	layers, err := readColumns(filepath.Join(run, "profiles", "layers.csv"))
	for _, l := range layers {
		if l["top"] >= a.InvestigationDepth-0.01 {
			break
		}
		slab := ground.Blend{truth}.Uniform(l["top"], l["top"]+l["thickness"])
		square := slab.Vp[0] * slab.Vp[0] / (slab.Vs[0] * slab.Vs[0])
		s.g0.add(stats.Range{l["g0_low"], l["g0_high"]}.Holds(slab.Density*slab.Vs[0]*slab.Vs[0]/1e6), 0.9)
		s.poisson.add(stats.Range{l["poisson_low"], l["poisson_high"]}.Holds((square-2)/(2*square-2)), 0.9)
	}
	return err
}

// readColumns has each row's numbers by their titles.
func readColumns(path string) (rows []map[string]float64, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	cells, err := csv.NewReader(file).ReadAll()
	for k := 1; k < len(cells); k++ {
		row := map[string]float64{}
		for n, title := range cells[0] {
			row[title], _ = strconv.ParseFloat(cells[k][n], 64)
		}
		rows = append(rows, row)
	}
	return rows, err
}
