package controllers

import (
	"testing"

	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/yaml"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

func raiseBackoffLimit(run *v1alpha1.InversionRun) { *run.Spec.Execution.BackoffLimit++ }

func (f *fixture) awaitEditSeen() {
	f.Helper()
	f.eventually("the edit to be seen", func() bool { return f.reread().ObservedGeneration == f.run.Generation })
}

func (f *fixture) wantFirstAttemptRunning() {
	f.Helper()
	f.awaitEditSeen()
	if status := f.run.Status; status.Phase != v1alpha1.PhaseRunning || status.Attempt != 1 || status.EndedAttempt != nil {
		f.Fatalf("the gang was disturbed: %+v", status)
	}
}

// It changes the CRD, so it runs alone.
func TestANewDefaultRestartsNoRun(t *testing.T) {
	finished, f := apply(t), apply(t)
	finished.succeed(1)
	report := f.start(&f.awaitGang(1)[0])
	report.Store(&protocol.Report{Phase: v1alpha1.PhaseRunning, Progress: progressAt(1)})
	f.await(v1alpha1.PhaseRunning, v1alpha1.ReasonInverting)
	before, stagesBefore := f.run.Status.SpecDigest, finished.run.Status.CompletedStagesDigest

	patchCRD := func(op string) {
		crd := &unstructured.Unstructured{}
		must(t, yaml.Unmarshal(readFile(t, crdFile), crd))
		const field = "/spec/versions/0/schema/openAPIV3Schema/properties/spec/properties/continuation/items/properties/settleTolerance"
		must(t, api.Patch(t.Context(), crd, client.RawPatch(types.JSONPatchType, []byte(`[{"op":"`+op+`","path":"`+field+`/default","value":0.25}]`))))
		f.eventually("the CRD to be served", func() bool {
			fresh := sample(t)
			must(t, api.Create(t.Context(), fresh, client.DryRunAll))
			return (fresh.Spec.Continuation[0].SettleTolerance != nil) == (op == "add")
		})
	}
	patchCRD("add")
	defer func() { // the operator's open watch applies the default for some seconds more, which would upset the next test
		patchCRD("remove")
		later := apply(t)
		later.eventually("the operator to lose the default", func() bool {
			// Each edit waits for its answer: a stream of them would make every write of the status conflict.
			later.edit(func(run *v1alpha1.InversionRun) { *run.Spec.Execution.BackoffLimit ^= 1 })
			later.awaitEditSeen()
			return later.run.Status.SpecDigest == specDigest(later.run)
		})
	}()
	// As at an upgrade, the operator reads the runs afresh.
	f.skip(0)
	finished.skip(0)
	f.eventually("the operator to see the default", func() bool {
		return f.reread().SpecDigest != before && finished.reread().CompletedStagesDigest != stagesBefore
	})
	f.wantFirstAttemptRunning()

	f.edit(raiseBackoffLimit)
	f.wantFirstAttemptRunning()
	finished.edit(raiseBackoffLimit)
	finished.await(v1alpha1.PhaseSucceeded, v1alpha1.ReasonIterationsSpent)
	f.edit(moreIterations)
	f.awaitGang(2)
}

// Version 0.1.0 kept no plan and no digest in the status.
func TestAGangThatAnOlderOperatorStartedCarriesOn(t *testing.T) {
	t.Parallel()
	f := apply(t, pulseFile)
	f.end(f.awaitPlanning(1), planned(gibibyte, 0))
	pods := f.awaitGang(1)
	report := f.start(&pods[0])
	report.Store(&protocol.Report{Phase: v1alpha1.PhaseRunning, Progress: progressAt(1)})
	f.await(v1alpha1.PhaseRunning, v1alpha1.ReasonInverting)
	must(t, api.Status().Patch(t.Context(), f.run, client.RawPatch(types.MergePatchType, []byte(`{"status":{"plan":null,"planning":null,"specDigest":null}}`))))
	must(t, api.Patch(t.Context(), &pods[0], client.RawPatch(types.MergePatchType, []byte(`{"metadata":{"annotations":{"`+specAnnotation+`":"by other defaults"}}}`))))

	report.Store(&protocol.Report{Phase: v1alpha1.PhaseRunning, Progress: progressAt(2)})
	f.eventually("the progress", func() bool { return f.reread().Iteration == 2 })
	f.edit(raiseBackoffLimit)
	f.wantFirstAttemptRunning()

	f.remove(&pods[1])
	f.end(f.awaitPlanning(1), planned(gibibyte, 0))
	f.awaitGang(2)
}

func TestAGangWhoseRecordWasLostIsNotAdoptedForAnEditedSpec(t *testing.T) {
	t.Parallel()
	f := apply(t)
	leader := &f.awaitGang(1)[0]
	must(t, api.Patch(t.Context(), leader, client.RawPatch(types.MergePatchType, []byte(`{"metadata":{"annotations":{"`+specAnnotation+`":"before the edit"}}}`))))
	must(t, api.Status().Patch(t.Context(), f.run, client.RawPatch(types.MergePatchType, []byte(`{"status":{"attempt":null}}`))))
	if f.awaitGang(2); f.run.Status.EndedAttempt.Reason != v1alpha1.ReasonSpecChanged {
		t.Errorf("the first attempt ended as %+v", f.run.Status.EndedAttempt)
	}
}
