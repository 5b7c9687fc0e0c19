package protocol

import (
	"fmt"
	"strings"
	"testing"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

func TestAnswerFacts(t *testing.T) {
	verdict, stopped := &v1alpha1.Verdict{Grade: "Fair", Reason: "why"}, []string{v1alpha1.ReasonConverged}
	rock := &v1alpha1.Interval{Value: 5, Low: 5, High: 5}
	for _, c := range []struct {
		status v1alpha1.Progress
		want   string
	}{
		{v1alpha1.Progress{Verdict: verdict}, "[[Verdict Fair: why]]"},
		{v1alpha1.Progress{Verdict: verdict, Ground: &v1alpha1.Ground{}}, "[Anomalies not searched for]"},
		{v1alpha1.Progress{Verdict: verdict, Ground: &v1alpha1.Ground{Detailed: true}}, "[Anomalies 0]"},
		{v1alpha1.Progress{Ground: &v1alpha1.Ground{}}, "[Anomalies not searched for]"},
		{v1alpha1.Progress{Ground: &v1alpha1.Ground{}, StopReasons: stopped}, "[Anomalies 0]"},
		{v1alpha1.Progress{Ground: &v1alpha1.Ground{RockBelow: 12.5}}, "anywhere below 12.5 m"},
		{v1alpha1.Progress{Ground: &v1alpha1.Ground{RockDepth: rock, RockGiven: true, Given: "a; b"}}, "as given] [Given a; b]"},
		{v1alpha1.Progress{Ground: &v1alpha1.Ground{AirSpeed: 340}}, "[Air wave found at 340 m/s"},
	} {
		if got := fmt.Sprint(AnswerFacts(&c.status)); !strings.Contains(got, c.want) {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}
