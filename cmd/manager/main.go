// Command manager is the operator: it runs each InversionRun as a gang of MPI pods.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log/slog"
	"net/http"
	"os"
	"time"

	"github.com/go-logr/logr"
	"k8s.io/klog/v2"
	"sigs.k8s.io/controller-runtime/pkg/client/config"
	"sigs.k8s.io/controller-runtime/pkg/healthz"
	"sigs.k8s.io/controller-runtime/pkg/log"
	"sigs.k8s.io/controller-runtime/pkg/manager"
	"sigs.k8s.io/controller-runtime/pkg/manager/signals"
	"sigs.k8s.io/yaml"

	"github.com/terrafwi/terrafwi/controllers"
	"github.com/terrafwi/terrafwi/internal/version"
)

func main() {
	var (
		options controllers.Options
		level   slog.Level
	)
	base := manager.Options{LeaderElectionID: "terrafwi", LeaderElectionReleaseOnCancel: true}
	flag.StringVar(&options.Image, "solver-image", "", "the `image` of runs that name none (required)")
	flag.StringVar((*string)(&options.ImagePullPolicy), "solver-image-pull-policy", "", "Always, IfNotPresent or Never")
	flag.Int64Var(&options.FSGroup, "fs-group", 65532, "the group that owns volumes; 0 leaves it to the cluster")
	flag.BoolVar(&options.NetworkPolicy, "network-policy", true, "isolate each gang with a NetworkPolicy")
	flag.StringVar(&options.Namespace, "namespace", "", "the `namespace` that the operator runs in (required)")
	flag.StringVar(&options.WatchNamespace, "watch-namespace", "", "serve only the runs in this `namespace`")
	flag.DurationVar(&options.ProgressInterval, "progress-interval", 5*time.Second, "the time between updates of a running run's status")
	flag.Func("defaults", "`JSON` with the chart's defaults for runs", func(text string) error {
		return yaml.UnmarshalStrict([]byte(text), &options.Defaults)
	})
	flag.BoolVar(&base.LeaderElection, "leader-elect", true, "act only while holding the lease")
	flag.StringVar(&base.Metrics.BindAddress, "metrics-address", ":8080", "the `address` of /metrics; 0 for none")
	flag.StringVar(&base.HealthProbeBindAddress, "probe-address", ":8081", "the `address` of /healthz and /readyz; 0 for none")
	flag.TextVar(&level, "log-level", slog.LevelInfo, "debug, info or error")
	printVersion := flag.Bool("version", false, "print the version")
	flag.Parse()
	if *printVersion {
		fmt.Println(version.String())
		return
	}
	base.LeaderElectionNamespace = options.Namespace
	if options.WatchNamespace != "" { // operators that serve different runs must not wait for each other
		base.LeaderElectionID += "-" + options.WatchNamespace
	}

	logger := logr.FromSlogHandler(slog.NewJSONHandler(os.Stderr, &slog.HandlerOptions{Level: level}))
	log.SetLogger(logger)
	klog.SetLogger(logger)
	if err := run(signals.SetupSignalHandler(), base, options); err != nil {
		fmt.Fprintln(os.Stderr, "manager:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, base manager.Options, options controllers.Options) error {
	if options.Image == "" || options.Namespace == "" {
		return errors.New("give -solver-image and -namespace")
	}
	if options.ProgressInterval <= 0 {
		return errors.New("-progress-interval must be positive")
	}
	cluster, err := config.GetConfig()
	if err != nil {
		return err
	}
	mgr, err := controllers.NewManager(ctx, cluster, base, options)
	if err != nil {
		return err
	}
	cacheFilled := func(request *http.Request) error {
		if !mgr.GetCache().WaitForCacheSync(request.Context()) {
			return errors.New("the cache is not filled")
		}
		return nil
	}
	if err := errors.Join(mgr.AddHealthzCheck("alive", healthz.Ping), mgr.AddReadyzCheck("cache", cacheFilled)); err != nil {
		return err
	}
	log.Log.Info("Starting", "version", version.String())
	return mgr.Start(ctx)
}
