package cli

import (
	"cmp"
	"context"
	"errors"
	"os"
	"strings"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"github.com/terrafwi/terrafwi/internal/field/draft"
	"github.com/terrafwi/terrafwi/internal/format/atomicfile"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/solver"
)

// runCommand keeps the run's folder on a disk, and has buildReport draw each stage's result there.
func runCommand(disk atomicfile.Disk, buildReport func(solver.Store) error) *cobra.Command {
	c := specCommand{records: &draft.Choices{}, campaigns: true}
	var attempt int64
	var statusDir, deadlineFile string
	var deadline time.Time
	var timeLimit time.Duration
	started := time.Now()
	var current atomic.Pointer[recorder]
	command := &cobra.Command{
		Use:   "run SPEC | FILES...",
		Short: "Invert, or resume an inversion",
		Long: `Invert on all cores, with a checkpoint after every iteration. Given files of records, it runs the spec that init would write.

If the folder holds this run's checkpoints, the run resumes from the latest. A finished run goes on
if the spec has gained stages, or iterations in its last stage.

Given an InversionCampaign, it does the runs one after another, and writes a page that compares them.`,
		Example: `  solver run config/samples/quickstart.yaml
  solver run line1/*.dat --geophone 4.5
  solver run line1/*.dat --geophone 4.5 --noise circle1
  solver run site.yaml --inputs s3://surveys/north --out s3://results/north
  mpirun -n 4 solver run site.yaml --out runs/site    # needs a build with -tags mpi`,
	}
	command.Flags().StringVarP(&c.out, "out", "o", "", "the run's folder, or a bucket's s3://, gs:// or azblob:// URL (default: runs/NAME)")
	command.Flags().StringVar(&statusDir, "status-dir", "", "with a bucket, a local folder that also gets status.json and the heartbeat")
	command.Flags().Int64Var(&attempt, "attempt", 0, "take the folder from any solver with a lower number (default: only if it is free, or in a bucket from any)")
	command.Flags().TimeVar(&deadline, "deadline", time.Time{}, []string{time.RFC3339}, "pause after the iteration under way at this time, such as 2030-01-31T18:00:00Z")
	command.Flags().DurationVar(&timeLimit, "time-limit", 0, "the same, this long after the start, such as 90m")
	command.Flags().StringVar(&deadlineFile, "deadline-file", "", "the same, at the time that this file holds; it is read again after each iteration")
	check3D := command.Flags().Bool("check-3d", false, "check a line's section with the 3D solver, on a withheld shot")
	cover := coverFlags(command)
	recordFlags(command, c.records)
	fitFlags(command, c.records)
	c.abandon = func(err error) {
		if r := current.Load(); r != nil {
			_ = r.finish(err)
		}
	}
	return c.bind(command, func(ctx context.Context, pool *solver.Pool, l loaded) error {
		if l.Site == nil {
			if _, err := solver.Estimate(l.Problem, 1, 1); err != nil { // before there is a folder to leave behind
				return err
			}
		} else if *check3D {
			l.Site.Options.CheckIn3D = true
		}
		l.Report = cover.applied(l.Report)
		folder, err := takeFolder(ctx, disk, c.folder(l.run), attempt, statusDir)
		if err != nil {
			return err
		}
		defer folder.Close()
		r := &recorder{loaded: l, folder: folder, buildReport: buildReport, display: newDisplay(command.ErrOrStderr())}
		r.pause = func() bool {
			return hasPassed(deadline) || hasPassed(timeIn(deadlineFile)) || command.Flags().Changed("time-limit") && time.Since(started) > timeLimit
		}
		current.Store(r)
		defer current.Store(nil)
		err = r.finish(r.invert(ctx, pool))
		if hasAnswerSoFar := errors.Is(err, solver.ErrPaused) && r.verdict != nil; err != nil && !hasAnswerSoFar {
			return err
		}
		facts := r.summary()
		facts.add("Results", "%s; open report.html there", c.folder(l.run))
		return cmp.Or(err, facts.write(command.OutOrStdout()))
	})
}

func hasPassed(deadline time.Time) bool { return !deadline.IsZero() && time.Now().After(deadline) }

// timeIn is zero until the file holds a time.
func timeIn(file string) time.Time {
	text, _ := os.ReadFile(file)
	held, _ := time.Parse(time.RFC3339, strings.TrimSpace(string(text)))
	return held
}

func (r *recorder) summary() (facts factList) {
	s := r.status
	if r.topography != "" {
		facts.add("Topography", "%s", r.topography)
	}
	for _, fact := range protocol.AnswerFacts(&s) {
		facts.add(fact[0], "%s", fact[1])
	}
	if a := r.vpOnly; a != nil {
		facts.add("Resolved", "to %g m", a.InvestigationDepth)
		if d := a.RockDepth; d != nil {
			facts.add("Rock", "Vp reaches %g m/s at %.1f m (%.1f to %.1f)", a.RockVp, d.Value, d.Low, d.High)
		}
	}
	if s.Stage > 0 {
		facts.add("Stopped", "%s, after %d iterations and %d wave solves", s.Reason, s.Iteration, s.WaveSolves)
	} else if s.Reason != "" {
		facts.add("Stopped", "%s: %s", s.Reason, s.Message)
	}
	if s.InitialMisfit != nil && *s.InitialMisfit > 0 {
		facts.add("Misfit", "%.4g, which is %.3g of the last stage's start", *s.Misfit, *s.Misfit / *s.InitialMisfit)
	}
	if e := s.ModelError; e != nil {
		facts.add("Model error", "%.1f %% in μ, %.1f %% in λ", 100*e.Mu, 100*e.Lambda)
	}
	if s.Correlation != nil {
		facts.add("Correlation", "%.3f", *s.Correlation)
	}
	if s.WithheldCorrelation != nil {
		facts.add("Withheld shots", "correlation %.3f", *s.WithheldCorrelation)
	}
	return facts
}
