package controllers

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"
	"time"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/client-go/util/retry"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/manager"
	"sigs.k8s.io/yaml"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/cli"
	"github.com/terrafwi/terrafwi/internal/kube/launcher"
	"github.com/terrafwi/terrafwi/internal/testkit/testserver"
)

// The tests share a real API server and a running operator. They play the scheduler and the kubelets themselves.
var api client.Client

const progressInterval = 25 * time.Millisecond

// aheadClock runs ahead of real time by what a test has skipped. The API server's own times stay real.
type aheadClock struct{ by atomic.Int64 }

func (c *aheadClock) Now() time.Time                  { return time.Now().Add(time.Duration(c.by.Load())) }
func (c *aheadClock) Since(t time.Time) time.Duration { return c.Now().Sub(t) }

var operatorClock aheadClock

// The test binary doubles as the programs of a planning pod.
func TestMain(m *testing.M) {
	switch filepath.Base(os.Args[0]) {
	case "launcher":
		os.Exit(launcher.Main(os.Args[1:]))
	case "solver":
		os.Exit(cli.Main(os.Args[1:]))
	}
	if err := withOperator(m); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func withOperator(m *testing.M) (err error) {
	server, err := testserver.Start("..")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, server.Stop()) }()
	api = server.Client

	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	var base manager.Options
	base.Metrics.BindAddress = "0"
	mgr, err := newManager(ctx, server.Config, base, Options{
		Image: "solver", FSGroup: 2000, NetworkPolicy: true, Namespace: "operator", ProgressInterval: progressInterval,
	}, &operatorClock)
	if err != nil {
		return err
	}
	ended := make(chan error)
	go func() { ended <- mgr.Start(ctx) }()
	m.Run()
	stop()
	return <-ended
}

// fixture is one run in a restricted namespace.
type fixture struct {
	*testing.T
	run *v1alpha1.InversionRun // as last read
}

type edit func(*v1alpha1.InversionRun)

func newNamespace(t *testing.T) string {
	t.Helper()
	namespace := &corev1.Namespace{ObjectMeta: metav1.ObjectMeta{
		GenerateName: "test-", Labels: map[string]string{"pod-security.kubernetes.io/enforce": "restricted"},
	}}
	must(t, api.Create(t.Context(), namespace))
	return namespace.Name
}

// sample is the quick start on two pods.
func sample(t *testing.T, edits ...edit) *v1alpha1.InversionRun {
	t.Helper()
	run := &v1alpha1.InversionRun{}
	must(t, yaml.UnmarshalStrict(readFile(t, "../config/samples/quickstart.yaml"), run))
	run.Namespace, run.Spec.Execution = newNamespace(t), v1alpha1.Execution{Pods: 2}
	for _, e := range edits {
		e(run)
	}
	return run
}

func apply(t *testing.T, edits ...edit) *fixture {
	t.Helper()
	f := &fixture{T: t, run: sample(t, edits...)}
	must(t, api.Create(t.Context(), f.run))
	return f
}

func (f *fixture) tryEdit(e edit) error {
	return retry.RetryOnConflict(retry.DefaultBackoff, func() error {
		f.reread()
		e(f.run)
		return api.Update(f.Context(), f.run)
	})
}

func (f *fixture) edit(e edit) {
	f.Helper()
	must(f.T, f.tryEdit(e))
}

func (f *fixture) reread() *v1alpha1.InversionRunStatus {
	f.Helper()
	key := client.ObjectKeyFromObject(f.run)
	f.run = &v1alpha1.InversionRun{}
	must(f.T, api.Get(f.Context(), key, f.run))
	return &f.run.Status
}

func (f *fixture) eventually(what string, holds func() bool) {
	f.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			status, _ := yaml.Marshal(f.reread())
			f.Fatalf("timed out waiting for %s; the status is\n%s", what, status)
		}
	}
}

// await returns the status once it has this phase and reason for the current spec.
func (f *fixture) await(phase v1alpha1.Phase, reason string) *v1alpha1.InversionRunStatus {
	f.Helper()
	f.eventually(fmt.Sprint(phase, " ", reason), func() bool {
		s := f.reread()
		return s.ObservedGeneration == f.run.Generation && s.Phase == phase && s.Reason == reason
	})
	return &f.run.Status
}

// skip moves the operator's clock on, until the test ends, and prompts a pass over the run.
// All runs share that clock, so the test must not be parallel.
func (f *fixture) skip(d time.Duration) {
	f.Helper()
	operatorClock.by.Add(int64(d))
	f.Cleanup(func() { operatorClock.by.Store(0) })
	f.edit(func(run *v1alpha1.InversionRun) {
		metav1.SetMetaDataAnnotation(&run.ObjectMeta, "skipped", operatorClock.Now().String())
	})
}

// staysAtRest fails if the run is written to, or a pod comes or goes, over many progress intervals.
func (f *fixture) staysAtRest() {
	f.Helper()
	f.reread()
	version, pods := f.run.ResourceVersion, len(f.pods())
	time.Sleep(10 * progressInterval)
	if f.reread(); f.run.ResourceVersion != version || len(f.pods()) != pods {
		f.Errorf("the run did not rest: %d pods, then %d; the status is %+v", pods, len(f.pods()), f.run.Status)
	}
}

func (f *fixture) get(name string, object client.Object) error {
	return api.Get(f.Context(), client.ObjectKey{Namespace: f.run.Namespace, Name: name}, object)
}

func readFile(t *testing.T, name string) []byte {
	t.Helper()
	text, err := os.ReadFile(name)
	must(t, err)
	return text
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
