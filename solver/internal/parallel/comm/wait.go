package comm

import (
	"context"
	"time"
)

// poller waits by spinning for as long as that has lately paid. Waking from sleep is slower than a sweep
// of a small mesh, but where threads share cores, spinning only holds up the one that is waited for.
type poller struct{ failures int }

const (
	longestSpin = 2 * time.Millisecond
	retryEvery  = 128 // failures, after which the longest spin is tried again
	napTime     = 30 * time.Microsecond
)

// spin reports whether ready came true in time.
func (p *poller) spin(ready func() bool) bool {
	if ready() {
		return true
	}
	for start := time.Now(); time.Since(start) < longestSpin>>min(p.failures, 8); {
		if ready() {
			p.failures = 0
			return true
		}
	}
	p.failures = (p.failures + 1) % retryEvery
	return false
}

// Poll returns when ready is true, unless the context ends first. It is for waiting on other processes, which cannot notify this one.
func (p *poller) Poll(ctx context.Context, ready func() bool) error {
	for done := p.spin(ready); !done; done = ready() {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		nap()
	}
	return nil
}

// A Notifier lets one thread wait for a condition that others make true. It is like sync.Cond,
// but spins before it sleeps, and gives up when a context ends.
type Notifier struct {
	notified chan struct{}
	poller
}

// NewNotifier returns a notifier with no notification pending.
func NewNotifier() *Notifier { return &Notifier{notified: make(chan struct{}, 1)} }

// Notify wakes the thread if it sleeps in Wait.
func (n *Notifier) Notify() {
	select {
	case n.notified <- struct{}{}:
	default:
	}
}

// Wait returns when ready is true, unless the context ends first. Whoever makes it true must then call Notify.
func (n *Notifier) Wait(ctx context.Context, ready func() bool) error {
	for done := n.spin(ready); !done; done = ready() {
		select {
		case <-n.notified:
		case <-ctx.Done():
			return context.Cause(ctx)
		}
	}
	return nil
}
