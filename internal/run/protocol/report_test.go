package protocol

import (
	"encoding/json"
	"math/rand"
	"strings"
	"testing"
	"testing/quick"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

func TestAnyReportFitsATerminationMessageAndKeepsItsEssentials(t *testing.T) {
	fits := func(points, warnings uint8, length uint16, misfit float64) bool {
		p := &v1alpha1.Progress{Iteration: 99999, Misfit: &misfit, Checkpoint: "checkpoints/99999"}
		for i := range 1 + int32(points%40) {
			p.History = append(p.History, v1alpha1.HistoryPoint{Stage: 32, Iteration: 99000 + i, Misfit: misfit})
		}
		for range warnings % 17 {
			p.Warnings = append(p.Warnings, strings.Repeat("λ<", 100))
		}
		text := Report{Phase: "Failed", Reason: "Unstable", Message: strings.Repeat("μ", int(length)), Progress: p}.TerminationMessage()
		var got Report
		if len(text) > terminationMessageLimit || json.Unmarshal(text, &got) != nil || got.Progress == nil {
			return false
		}
		kept := got.Progress.History
		return got.Reason == "Unstable" && *got.Progress.Misfit == misfit && got.Progress.Checkpoint == p.Checkpoint &&
			kept[0] == p.History[0] && kept[len(kept)-1] == p.History[len(p.History)-1]
	}
	if err := quick.Check(fits, &quick.Config{Rand: rand.New(rand.NewSource(1))}); err != nil {
		t.Error(err)
	}
}

func TestAReportThatIsCutAnywhereTellsNothingFalse(t *testing.T) {
	whole := Report{Phase: "Succeeded", Reason: "Settled", Message: `a,"b}`, Progress: &v1alpha1.Progress{
		Ground: &v1alpha1.Ground{SiteClass: "D"}, Iteration: 123, Checkpoint: "c", History: []v1alpha1.HistoryPoint{{Iteration: 1}, {Iteration: 2}},
	}}
	text := string(whole.TerminationMessage())
	for end := range len(text) + 1 {
		got := ReadTerminationMessage(text[:end])
		if known := end > strings.Index(text, `"message"`); known && (got.Phase != whole.Phase || got.Reason != whole.Reason) {
			t.Fatalf("%s gives %+v", text[:end], got)
		}
		if p := got.Progress; p != nil && (p.Iteration%123 != 0 || len(p.History) == 1) || p == nil && end > strings.Index(text, `"history"`) {
			t.Fatalf("%s gives %+v", text[:end], p)
		}
	}
}
