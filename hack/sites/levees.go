package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/terrafwi/terrafwi/internal/testkit/madeup"
)

func imageLevees(ctx context.Context, out, solver string) error {
	fmt.Println("| Ground taken as | Resolved to | Error | Covered | Half width | Anomalies |\n| --- | --- | --- | --- | --- | --- |")
	site, dir := madeup.Levee(), filepath.Join(out, "levee-line")
	for _, ground := range []string{"sloping", "flat"} {
		if err := survey(ctx, site, dir, solver, ground, fmt.Sprint("--flat=", ground == "flat")); err != nil {
			return err
		}
		score, a, err := scoreRun(site, os.DirFS(filepath.Join(dir, ground)), true)
		if err != nil {
			return err
		}
		fmt.Printf("| %s | %g m | %.1f | %.0f | %.1f | %s |\n", ground, a.InvestigationDepth, 100*score.Error, 100*score.Covered, 100*score.HalfWidth, anomalies(site, a))
	}
	return nil
}
