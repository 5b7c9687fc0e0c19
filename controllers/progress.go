package controllers

import (
	"cmp"
	"context"
	"encoding/json"
	"io"
	"net"
	"net/http"
	"strconv"
	"time"

	"sigs.k8s.io/controller-runtime/pkg/log"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

const (
	reportTimeout = 3 * time.Second
	largestReport = 64 << 10 // bytes
)

// newLeaderClient talks to a pod's address and no other: no proxy, no redirect, and no connection that outlives the pod.
func newLeaderClient() *http.Client {
	return &http.Client{
		Timeout:       reportTimeout,
		Transport:     &http.Transport{DisableKeepAlives: true},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
}

// collectProgress copies the latest leader's figures to the status. It returns the report of a leader that is running.
func (p *pass) collectProgress(ctx context.Context) *protocol.Report {
	leader := p.gangPods()[0]
	if !running(leader) || address(leader) == "" || p.activeGang() == "" {
		p.adopt(finalReport(leader).Progress)
		return nil
	}
	report, err := p.askLeader(ctx, address(leader))
	if err != nil {
		log.FromContext(ctx).V(1).Info("No report from the leader", "cause", err)
		return nil
	}
	p.adopt(report.Progress)
	p.status.SecondsPerIteration = cmp.Or(report.SecondsPerIteration, p.status.SecondsPerIteration)
	return report
}

func (r *reconciler) askLeader(ctx context.Context, host string) (*protocol.Report, error) {
	url := "http://" + net.JoinHostPort(host, strconv.Itoa(protocol.ReportPort))
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	if err != nil {
		return nil, err
	}
	response, err := r.leaders.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	var report protocol.Report
	return &report, json.NewDecoder(io.LimitReader(response.Body, largestReport)).Decode(&report)
}

// adopt takes the solver's figures, but not its phase. A solver that has yet to read its checkpoint has none to give.
func (p *pass) adopt(progress *v1alpha1.Progress) {
	if progress == nil || progress.Checkpoint == "" && p.status.Checkpoint != "" {
		return
	}
	old := p.status.Progress
	if p.status.Progress = *progress; progress.History == nil && progress.Checkpoint != "" { // a kubelet has cut the report
		p.status.History, p.status.Warnings = old.History, old.Warnings
	}
	if p.advanced = progress.Checkpoint != old.Checkpoint; p.advanced {
		p.status.RetriesOvercome = p.status.Retries
	}
	p.setPhase(old.Phase, old.Reason, old.Message)
}
