package controllers

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

const operatorName = "terrafwi"

const (
	managedByLabel = "app.kubernetes.io/managed-by"
	claimLabel     = "terrafwi.io/claim-" // and a digest of the name of a claim that the pod mounts

	specAnnotation   = "terrafwi.io/spec-digest"
	peersAnnotation  = "terrafwi.io/peers"
	capAnnotation    = "terrafwi.io/cap-time" // when the run reaches maxCoreHours
	sparesAnnotation = "terrafwi.io/spares"   // the indices of the pods that a gang has started without
)

func runLabels(run *v1alpha1.InversionRun) map[string]string {
	return map[string]string{managedByLabel: operatorName, v1alpha1.LabelRun: run.Name}
}

// gangName names an attempt's objects.
func gangName(run *v1alpha1.InversionRun, attempt int32) string {
	return fmt.Sprintf("%s-%d", nameStem(run), attempt)
}

func planningName(run *v1alpha1.InversionRun, number int32) string {
	return fmt.Sprintf("%s-plan%d", nameStem(run), number)
}

// nameStem leaves room in a label for any number. The run's UID tells long names apart,
// and a run from an earlier one of the same name.
func nameStem(run *v1alpha1.InversionRun) string {
	return strings.ReplaceAll(run.Name[:min(len(run.Name), 40)], ".", "-") + "-" + digest(run.UID)[:6]
}

func podName(gang string, index int) string { return fmt.Sprintf("%s-%d", gang, index) }

func claimName(run *v1alpha1.InversionRun) string {
	return cmp.Or(run.Spec.Storage.ClaimName, run.Name+"-results")
}

// logName is an attempt's log, relative to the volume.
func logName(run *v1alpha1.InversionRun, attempt int32) string {
	return run.Name + "/" + protocol.LogFile(attempt)
}

func digest(value any) string {
	text, _ := json.Marshal(value) // it came from JSON
	return fmt.Sprintf("%.8x", sha256.Sum256(text))
}
