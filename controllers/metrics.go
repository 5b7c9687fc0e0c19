package controllers

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

func runMetric(name, help string, labels ...string) *prometheus.Desc {
	return prometheus.NewDesc("terrafwi_run_"+name, help, append([]string{"run_namespace", "run"}, labels...), nil)
}

var (
	phaseMetric       = runMetric("phase", "1 for the run's current phase and reason.", "phase", "reason")
	stageMetric       = runMetric("stage", "The current stage, counted from 1.")
	iterationMetric   = runMetric("iteration", "The iterations completed.")
	plannedMetric     = runMetric("planned_iterations", "The iteration at which the run ends if no stage ends early.")
	misfitMetric      = runMetric("misfit", "The latest misfit.")
	coreHoursMetric   = runMetric("core_hours", "The core-hours that the run's gangs have requested.")
	secondsLeftMetric = runMetric("seconds_left", "The time until the last planned iteration, while the run is running.")
	attemptMetric     = runMetric("attempt", "The number of the latest gang of pods.")
	retriesMetric     = runMetric("retries", "The crashes and hangs that were retried.")
	disruptionsMetric = runMetric("disruptions", "The attempts lost to deletions, evictions and lost nodes.")

	campaignMetric = prometheus.NewDesc("terrafwi_campaign_runs", "The campaign's entries in each phase.", []string{"run_namespace", "campaign", "phase"}, nil)
)

// runCollector reads the runs at each scrape, so a deleted run leaves no series behind.
// Only the elected replica reports them, or sums would count each run twice.
type runCollector struct {
	runs      client.Reader
	elected   <-chan struct{}
	campaigns *atomic.Bool // are served
}

// Describe says nothing, which the registry takes to mean that the series vary.
func (runCollector) Describe(chan<- *prometheus.Desc) {}

// Collect sends the gauges of every run.
func (c runCollector) Collect(out chan<- prometheus.Metric) {
	select {
	case <-c.elected:
	default:
		return
	}
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Second)
	defer cancel()
	var runs v1alpha1.InversionRunList
	if err := c.runs.List(ctx, &runs, client.UnsafeDisableDeepCopy); err != nil {
		out <- prometheus.NewInvalidMetric(phaseMetric, err)
		return
	}
	for i := range runs.Items {
		run, status := &runs.Items[i], &runs.Items[i].Status
		gauge := func(metric *prometheus.Desc, value float64, labels ...string) {
			out <- prometheus.MustNewConstMetric(metric, prometheus.GaugeValue, value, append([]string{run.Namespace, run.Name}, labels...)...)
		}
		gauge(phaseMetric, 1, string(status.Phase), status.Reason)
		gauge(stageMetric, float64(status.Stage))
		gauge(iterationMetric, float64(status.Iteration))
		gauge(plannedMetric, float64(status.PlannedIterations))
		gauge(coreHoursMetric, status.CoreHours)
		gauge(secondsLeftMetric, float64(status.SecondsLeft))
		gauge(attemptMetric, float64(status.Attempt))
		gauge(retriesMetric, float64(status.Retries))
		gauge(disruptionsMetric, float64(status.Disruptions))
		if status.Misfit != nil {
			gauge(misfitMetric, *status.Misfit)
		}
	}
	if c.campaigns.Load() {
		c.collectCampaigns(ctx, out)
	}
}

func (c runCollector) collectCampaigns(ctx context.Context, out chan<- prometheus.Metric) {
	var campaigns v1alpha1.InversionCampaignList
	if err := c.runs.List(ctx, &campaigns, client.UnsafeDisableDeepCopy); err != nil {
		out <- prometheus.NewInvalidMetric(campaignMetric, err)
	}
	for i := range campaigns.Items {
		campaign, counts := &campaigns.Items[i], map[v1alpha1.Phase]float64{}
		for _, e := range campaign.Status.Runs {
			counts[e.Phase]++
		}
		for phase, count := range counts {
			out <- prometheus.MustNewConstMetric(campaignMetric, prometheus.GaugeValue, count, campaign.Namespace, campaign.Name, string(phase))
		}
	}
}
