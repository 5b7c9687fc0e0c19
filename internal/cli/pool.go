package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"time"

	"github.com/terrafwi/terrafwi/internal/run/exitcode"
	"github.com/terrafwi/terrafwi/solver"
)

// Ranks that are interrupted get out of step, and may wait for each other for ever. They exit after these
// times: the leader first, so that mpirun reports its code and does not kill it before it has written the status.
const leaderGrace, followerGrace = time.Second, 3 * time.Second

func (c *specCommand) inPool(parent context.Context, lead func(context.Context, *solver.Pool) error) error {
	ctx, cancel := context.WithCancelCause(parent)
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, stopSignals...)
	go func() {
		cancel(fmt.Errorf("%w by a signal (%v)", errInterrupted, <-signals))
		signal.Reset(os.Interrupt) // a second Ctrl-C ends the process at once
	}()
	pool, err := solver.Join(c.options)
	if err != nil {
		return err
	}
	switch {
	case pool.Size() == 1:
		err = lead(ctx, pool)
	case pool.Leads():
		stop := context.AfterFunc(ctx, func() {
			time.Sleep(leaderGrace)
			if c.abandon != nil {
				c.abandon(context.Cause(ctx))
			}
			os.Exit(complain(context.Cause(ctx)))
		})
		defer stop()
		if err = lead(ctx, pool); ctx.Err() != nil || isLeavingEarly(err) {
			return cmp.Or(err, context.Cause(ctx))
		}
	default:
		context.AfterFunc(ctx, func() {
			time.Sleep(followerGrace)
			os.Exit(exitcode.Interrupted)
		})
		if err = pool.Follow(ctx); ctx.Err() != nil {
			select {}
		} else if err != nil {
			return unexpected{err}
		}
	}
	pool.Close()
	return err
}

// leavingEarly marks an error that stopped the leader in the middle of a wave solve, out of step with the other ranks.
type leavingEarly struct{ error }

func (l leavingEarly) Unwrap() error { return l.error }

func isLeavingEarly(err error) bool {
	_, early := errors.AsType[leavingEarly](err)
	return early
}
