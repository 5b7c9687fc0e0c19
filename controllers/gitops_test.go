package controllers

import (
	"encoding/json"
	"testing"

	lua "github.com/yuin/gopher-lua"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	kstatus "sigs.k8s.io/cli-utils/pkg/kstatus/status"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

func TestFluxAndArgoCDSeeEachPhaseAsItIs(t *testing.T) {
	t.Parallel()
	f := &fixture{T: t, run: sample(t)}
	// It is judged as the API server returned it, so the operator's speed does not matter.
	want := func(flux kstatus.Status, argo string) {
		t.Helper()
		text, err := json.Marshal(f.run)
		must(t, err)
		var object unstructured.Unstructured
		must(t, json.Unmarshal(append([]byte(`{"kind":"InversionRun","apiVersion":"terrafwi.io/v1alpha1",`), text[1:]...), &object))
		result, err := kstatus.Compute(&object)
		must(t, err)
		if got := argoHealth(t, object.Object); result.Status != flux || got != argo {
			t.Errorf("%+v\nis %s to Flux and %s to Argo CD, not %s and %s", f.run.Status, result.Status, got, flux, argo)
		}
	}
	must(t, api.Create(t.Context(), f.run))
	want(kstatus.InProgressStatus, "Progressing")
	leader := &f.awaitGang(1)[0]
	want(kstatus.InProgressStatus, "Progressing")
	f.start(leader).Store(&protocol.Report{Phase: v1alpha1.PhaseRunning})
	f.await(v1alpha1.PhaseRunning, v1alpha1.ReasonInverting)
	want(kstatus.InProgressStatus, "Progressing")

	f.end(leader, failed(v1alpha1.ReasonOutOfMemory))
	f.await(v1alpha1.PhaseFailed, v1alpha1.ReasonOutOfMemory)
	want(kstatus.FailedStatus, "Degraded")
	f.edit(func(run *v1alpha1.InversionRun) { run.Spec.Suspend = true })
	want(kstatus.InProgressStatus, "Progressing")
	f.await(v1alpha1.PhaseSuspended, v1alpha1.ReasonSuspended)
	want(kstatus.InProgressStatus, "Suspended")

	f.edit(func(run *v1alpha1.InversionRun) { run.Spec.Suspend = false })
	f.succeed(2)
	want(kstatus.CurrentStatus, "Healthy")
	f.edit(moreIterations)
	want(kstatus.InProgressStatus, "Progressing")

	if got := argoHealth(t, map[string]any{"metadata": map[string]any{}}); got != "Progressing" {
		t.Errorf("a run with no status is %s", got)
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
