package controllers

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	kstatus "github.com/fluxcd/cli-utils/pkg/kstatus/status"
	"github.com/fluxcd/pkg/apis/kustomize"
	"github.com/fluxcd/pkg/runtime/cel"
	lua "github.com/yuin/gopher-lua"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"sigs.k8s.io/yaml"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

const inProgress, current = kstatus.InProgressStatus, kstatus.CurrentStatus

func TestFluxAndArgoCDSeeEachPhaseAsItIs(t *testing.T) {
	t.Parallel()
	f := &fixture{T: t, run: sample(t)}
	want := func(flux, byExpression kstatus.Status, argo string) {
		t.Helper()
		wantHealth(t, v1alpha1.Kind, f.run, flux, byExpression, argo)
	}
	must(t, api.Create(t.Context(), f.run))
	want(inProgress, inProgress, "Progressing")
	leader := &f.awaitGang(1)[0]
	want(inProgress, inProgress, "Progressing")
	f.setPodStatus(leader, func(s *corev1.PodStatus) {
		s.Conditions = []corev1.PodCondition{{Type: corev1.PodScheduled, Status: corev1.ConditionFalse, Reason: corev1.PodReasonSchedulingGated}}
	})
	f.await(v1alpha1.PhasePending, v1alpha1.ReasonQueued)
	want(inProgress, current, "Progressing")
	f.start(leader).Store(&protocol.Report{Phase: v1alpha1.PhaseRunning})
	f.await(v1alpha1.PhaseRunning, v1alpha1.ReasonInverting)
	want(inProgress, current, "Progressing")

	f.end(leader, failed(v1alpha1.ReasonOutOfMemory))
	f.await(v1alpha1.PhaseFailed, v1alpha1.ReasonOutOfMemory)
	want(kstatus.FailedStatus, kstatus.FailedStatus, "Degraded")
	f.edit(func(run *v1alpha1.InversionRun) { run.Spec.Suspend = true })
	want(inProgress, inProgress, "Progressing")
	f.await(v1alpha1.PhaseSuspended, v1alpha1.ReasonSuspended)
	want(inProgress, current, "Suspended")

	f.edit(func(run *v1alpha1.InversionRun) { run.Spec.Suspend = false })
	f.succeed(2)
	want(current, current, "Healthy")
	f.edit(moreIterations)
	want(inProgress, inProgress, "Progressing")

	f = apply(t, func(run *v1alpha1.InversionRun) { run.Spec.InitialModel = v1alpha1.Model{FromRun: "another"} })
	f.await(v1alpha1.PhasePending, v1alpha1.ReasonWaitingForRun)
	want(inProgress, current, "Progressing")

	if got := argoHealth(t, map[string]any{"metadata": map[string]any{}}); got != "Progressing" {
		t.Errorf("a run with no status is %s", got)
	}
}

func TestFluxAndArgoCDSeeACampaignAsItIs(t *testing.T) {
	t.Parallel()
	c := applyCampaign(t, `{runs: [{name: a}]}`)
	want := func(flux, byExpression kstatus.Status, argo string) {
		t.Helper()
		wantHealth(t, v1alpha1.CampaignKind, c.campaign, flux, byExpression, argo)
	}
	want(inProgress, inProgress, "Progressing")
	c.await("0/1 succeeded, 1 pending")
	want(inProgress, current, "Progressing")
	c.member("c-a").succeed(1)
	c.await("1/1 succeeded")
	want(current, current, "Healthy")
	c.patch(`{runs: [{name: a}, {name: b, set: {nonsense: 1}}]}`)
	want(inProgress, inProgress, "Progressing")
	c.await("1/2 succeeded, 1 failed")
	want(kstatus.FailedStatus, kstatus.FailedStatus, "Degraded")
}

// wantHealth judges a resource as the API server returned it, so the operator's speed does not matter.
// Flux's own libraries judge it plainly, and by the expressions in the docs.
func wantHealth(t *testing.T, kind string, resource any, flux, byExpression kstatus.Status, argo string) {
	t.Helper()
	text, err := json.Marshal(resource)
	must(t, err)
	var object unstructured.Unstructured
	must(t, json.Unmarshal(append([]byte(`{"kind":"`+kind+`","apiVersion":"terrafwi.io/v1alpha1",`), text[1:]...), &object))
	plainly, err := kstatus.Compute(&object)
	must(t, err)

	_, example, _ := strings.Cut(string(readFile(t, "../docs/tasks/gitops.md")), "  healthCheckExprs:\n")
	example, _, _ = strings.Cut(example, "```")
	var checks []kustomize.CustomHealthCheck
	must(t, yaml.UnmarshalStrict([]byte(example), &checks))
	k := slices.IndexFunc(checks, func(c kustomize.CustomHealthCheck) bool {
		return c.Kind == kind && c.APIVersion == object.GetAPIVersion()
	})
	if k < 0 {
		t.Fatalf("the docs have no expressions for %s", kind)
	}
	evaluator, err := cel.NewStatusEvaluator(&checks[k].HealthCheckExpressions)
	must(t, err)
	evaluated, err := evaluator.Evaluate(t.Context(), &object)
	must(t, err)
	if got := argoHealth(t, object.Object); plainly.Status != flux || evaluated.Status != byExpression || got != argo {
		t.Errorf("%v\nis %s and %s to Flux and %s to Argo CD, not %s, %s and %s", object.Object["status"], plainly.Status, evaluated.Status, got, flux, byExpression, argo)
	}
}

// argoHealth runs the script as Argo CD does: in gopher-lua, with the object in obj and no libraries.
func argoHealth(t *testing.T, object map[string]any) string {
	t.Helper()
	state := lua.NewState(lua.Options{SkipOpenLibs: true})
	defer state.Close()
	state.SetGlobal("obj", toLua(state, object))
	must(t, state.DoString(string(readFile(t, "../config/argocd/health.lua"))))
	if message := state.GetField(state.Get(-1), "message"); message.Type() != lua.LTString {
		t.Errorf("the message is %v", message)
	}
	return state.GetField(state.Get(-1), "status").String()
}

// toLua converts what the script reads: objects, strings and whole numbers.
func toLua(state *lua.LState, value any) lua.LValue {
	switch value := value.(type) {
	case map[string]any:
		table := state.NewTable()
		for key, item := range value {
			table.RawSetString(key, toLua(state, item))
		}
		return table
	case string:
		return lua.LString(value)
	case int64:
		return lua.LNumber(value)
	default:
		return lua.LNil
	}
}
