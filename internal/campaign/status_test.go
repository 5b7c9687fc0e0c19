package campaign

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

func TestAnEntryHasItsRunsGradeOnceThatIsAtRest(t *testing.T) {
	vs30 := v1alpha1.Interval{Value: 250, Low: 200, High: 320}
	ground := &v1alpha1.Ground{Vs30: vs30}
	for _, c := range []struct {
		grade  string
		ground *v1alpha1.Ground
		want   v1alpha1.CampaignEntry
	}{
		{"Poor", ground, v1alpha1.CampaignEntry{Phase: v1alpha1.PhaseSucceeded, Grade: "Poor", Vs30: &vs30}},
		{"None", nil, v1alpha1.CampaignEntry{Phase: v1alpha1.PhaseSucceeded, Grade: "None"}},
		{"Fair", ground, v1alpha1.CampaignEntry{Phase: v1alpha1.PhaseSuspended, Grade: "Fair", Vs30: &vs30}},
		{"Good", ground, v1alpha1.CampaignEntry{Phase: v1alpha1.PhaseRunning}},
	} {
		got := State("", v1alpha1.Progress{Phase: c.want.Phase, Verdict: &v1alpha1.Verdict{Grade: c.grade}, Ground: c.ground})
		if diff := cmp.Diff(c.want, got); diff != "" {
			t.Errorf("%s (-want +got):\n%s", c.grade, diff)
		}
	}
}
