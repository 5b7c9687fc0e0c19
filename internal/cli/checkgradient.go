package cli

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/terrafwi/terrafwi/solver"
	"github.com/terrafwi/terrafwi/solver/problem"
)

func checkGradientCommand() *cobra.Command {
	var c specCommand
	var stage int
	var points []string
	var tolerance float64
	command := &cobra.Command{
		Use:   "check-gradient SPEC",
		Short: "Compare the adjoint gradient with finite differences",
		Long: `Compare the gradients of the misfit and of the penalty with central differences, at a few nodes.

It always computes in double precision, and takes two forward solves for each row of the misfit.
Derivatives are per MPa or per m/s. An L2 misfit is counted with millimetres in the place of metres.`,
		Example: `  solver check-gradient config/samples/quickstart.yaml
  solver check-gradient site.yaml --stage 2 --at 1,1,0 --at 1,1,40`,
	}
	command.Flags().IntVar(&stage, "stage", 1, "the stage whose misfit is checked")
	command.Flags().StringArrayVar(&points, "at", nil, "X,Y,DEPTH of a node to check; may be repeated (default: interior, surface and interface nodes)")
	command.Flags().Float64Var(&tolerance, "tolerance", 1e-4, "the largest relative error that passes")
	return c.bind(command, func(ctx context.Context, pool *solver.Pool, l loaded) error {
		if err := l.derive(ctx); err != nil {
			return err
		}
		check := solver.GradientCheck{Stage: stage - 1, Double: true}
		for _, text := range points {
			point, err := parsePoint(text)
			if err != nil {
				return err
			}
			check.Points = append(check.Points, point)
		}
		out, worst, rows := command.OutOrStdout(), 0.0, 0
		err := pool.CheckGradient(ctx, l.Problem, check, func(d solver.Derivative) {
			if rows++; rows == 1 {
				_, _ = fmt.Fprintf(out, "%-8s %-9s %-10s %-22s %17s %17s %9s\n", "OF", "PARAMETER", "PLACE", "X,Y,DEPTH", "ADJOINT", "DIFFERENCE", "ERROR")
			}
			unit := 1.0
			if d.Of == "misfit" && l.Problem.Stages[check.Stage].Comparison.Misfit == problem.L2 {
				unit = 1e6
			}
			worst = max(worst, d.RelativeError())
			_, _ = fmt.Fprintf(out, "%-8s %-9v %-10s %-22s %+17.9e %+17.9e %9.1e\n", d.Of, d.Parameter, d.Place,
				fmt.Sprintf("%.6g,%.6g,%.6g", d.Node[0], d.Node[1], d.Node[2]), unit*d.Adjoint, unit*d.Difference, d.RelativeError())
		})
		if err != nil {
			return err
		}
		if !(worst <= tolerance) {
			return fmt.Errorf("%w: the largest relative error is %.1e, above %g; the error goes with the fourth power of solver.timeStep", errGradientCheck, worst, tolerance)
		}
		_, err = fmt.Fprintf(out, "passed: the largest relative error is %.1e\n", worst)
		return err
	})
}

func parsePoint(text string) (point [3]float64, err error) {
	words := strings.Split(text, ",")
	for k := 0; k < len(point) && len(words) == len(point) && err == nil; k++ {
		point[k], err = strconv.ParseFloat(strings.TrimSpace(words[k]), 64)
	}
	if err != nil || len(words) != len(point) {
		return point, fmt.Errorf("%w: --at takes X,Y,DEPTH, not %q", solver.ErrOptions, text)
	}
	return point, nil
}
