package release_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/types"
	"k8s.io/apimachinery/pkg/util/wait"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/manager"
	"sigs.k8s.io/yaml"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/controllers"
	"github.com/terrafwi/terrafwi/internal/testkit/testserver"
)

// The values that the first release let a user set on any run, by their path.
var edits = map[string]string{
	"/metadata/labels":                     "{site: south}",
	"/spec/continuation/1/iterations":      "500",
	"/spec/continuation/1/tolerance":       "0.01",
	"/spec/continuation/1/settleTolerance": "0.05",
	"/spec/pulses/-":                       "{name: higher, preset: p40}",
	"/spec/solver/wavefieldMemoryMiB":      "64",
	"/spec/execution/pods":                 "4",
	"/spec/execution/image":                "solver:next",
	"/spec/suspend":                        "false",
	"/spec/storage/size":                   "9Gi",
	"/spec/storage/deletionPolicy":         "Delete",
	"/spec/inputs":                         "{claimName: moved}",
}

// Those that it took only from a run that had failed without a checkpoint.
var repairs = map[string]string{"/spec/solver/timeStep": "0.0005", "/spec/domain/pml/alpha": "4", "/spec/optimizer/historySize": "3"}

func TestStoredResources(t *testing.T) {
	t.Parallel()
	server, err := testserver.Start(*tree)
	must(t, err)
	t.Cleanup(func() { must(t, server.Stop()) })
	api := server.Client

	t.Run("are kept whole", func(t *testing.T) {
		forEach(t, "v*/*.yaml", func(t *testing.T, file string) {
			run, stored := restore(t, api, file), parse(t, read(t, file))
			var typed v1alpha1.InversionRun
			must(t, api.Get(t.Context(), client.ObjectKeyFromObject(run), &typed))
			wantKept(t, stored, run, typed)
		})
	})

	t.Run("take the same updates", func(t *testing.T) {
		forEach(t, "v*/*.yaml", func(t *testing.T, file string) {
			run := restore(t, api, file)
			var typed v1alpha1.InversionRun
			must(t, api.Get(t.Context(), client.ObjectKeyFromObject(run), &typed))
			set := func(path, value string) error {
				patch, err := yaml.YAMLToJSON(fmt.Appendf(nil, "[{op: add, path: %s, value: %s}]", path, value))
				return errors.Join(err, api.Patch(t.Context(), run.DeepCopy(), client.RawPatch(types.JSONPatchType, patch), client.DryRunAll))
			}
			for path, value := range edits {
				if err := set(path, value); err != nil {
					t.Errorf("%s: %v", path, err)
				}
			}
			for path, value := range repairs {
				err := set(path, value)
				if refused := err != nil && strings.Contains(err.Error(), "checkpoints"); typed.Status.Checkpoint != "" && !refused {
					t.Errorf("%s must be refused for the checkpoints' sake: %v", path, err)
				} else if typed.Status.Checkpoint == "" && err != nil {
					t.Errorf("%s: %v", path, err)
				}
			}
			typed.Spec.Continuation = append(typed.Spec.Continuation, typed.Spec.Continuation[0])
			must(t, api.Update(t.Context(), &typed))
			typed.Status.Message = "written by today's operator"
			must(t, api.Status().Update(t.Context(), &typed))
		})
	})

	t.Run("are not run again by the operator", func(t *testing.T) {
		startOperator(t, server)
		forEach(t, "v*/succeeded.yaml", func(t *testing.T, file string) {
			run := restore(t, api, file)
			// An edit that adds no work shows when the operator has looked.
			must(t, api.Patch(t.Context(), run, client.RawPatch(types.MergePatchType, []byte(`{"spec":{"execution":{"backoffLimit":9}}}`))))
			var got v1alpha1.InversionRun
			must(t, wait.PollUntilContextTimeout(t.Context(), 50*time.Millisecond, time.Minute, true, func(ctx context.Context) (bool, error) {
				err := api.Get(ctx, client.ObjectKeyFromObject(run), &got)
				return got.Status.ObservedGeneration == run.GetGeneration(), err
			}))
			var pods corev1.PodList
			must(t, api.List(t.Context(), &pods, client.InNamespace(run.GetNamespace())))
			if got.Status.Phase != v1alpha1.PhaseSucceeded || len(pods.Items) != 0 {
				t.Errorf("it has %d pods, and is %s: %s", len(pods.Items), got.Status.Phase, got.Status.Message)
			}
		})
	})
}

// ignoreNewFields lets a later CRD add defaults.
var ignoreNewFields = cmp.FilterPath(func(path cmp.Path) bool {
	_, inObject := path.Last().(cmp.MapIndex)
	stored, _ := path.Last().Values()
	return inObject && !stored.IsValid()
}, cmp.Ignore())

// restore puts a stored resource in a namespace of its own, and returns it as the API server then has it.
func restore(t *testing.T, api client.Client, file string) *unstructured.Unstructured {
	t.Helper()
	namespace := &corev1.Namespace{ObjectMeta: metav1.ObjectMeta{GenerateName: "release-"}}
	must(t, api.Create(t.Context(), namespace))
	run := &unstructured.Unstructured{}
	must(t, yaml.Unmarshal(read(t, file), run))
	status := run.Object["status"]
	run.SetNamespace(namespace.Name)
	run.SetResourceVersion("")
	must(t, api.Create(t.Context(), run))
	run.Object["status"] = status
	must(t, api.Status().Update(t.Context(), run))
	return run
}

func startOperator(t *testing.T, server *testserver.Server) {
	t.Helper()
	var base manager.Options
	base.Metrics.BindAddress = "0"
	operator, err := controllers.NewManager(t.Context(), server.Config, base, controllers.Options{
		Image: "solver", Namespace: "operator", ProgressInterval: time.Second,
	})
	must(t, err)
	ended := make(chan error)
	go func() { ended <- operator.Start(t.Context()) }()
	t.Cleanup(func() { must(t, <-ended) })
}
