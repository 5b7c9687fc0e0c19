package plugin

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

func TestACampaignIsShownAndGetsItsPageThoughARunCannotBeFetched(t *testing.T) {
	s, campaign := newSession(t), &v1alpha1.InversionCampaign{}
	campaign.Namespace, campaign.Name = s.run.Namespace, "north"
	campaign.Spec.Template.Raw, campaign.Spec.Surveys = []byte("{}"), []string{"a"}
	must(t, server.Client.Create(t.Context(), campaign))
	s.run.Labels = map[string]string{v1alpha1.LabelCampaign: campaign.Name}
	must(t, server.Client.Update(t.Context(), s.run))
	s.setStatus(midway)
	campaign.Status = v1alpha1.InversionCampaignStatus{Phase: "Failed", Summary: "1/2 succeeded, 1 failed", ObservedGeneration: 1, Removed: []string{"north-old"}, Runs: []v1alpha1.CampaignEntry{
		{Name: s.run.Name, Phase: "Succeeded", Reason: "Settled", Grade: "Fair", Vs30: &v1alpha1.Interval{Value: 250, Low: 230, High: 280}},
		{Name: "north-b", Phase: "Failed", Reason: "InvalidEntry", Message: "a\ttypo"},
	}}
	must(t, server.Client.Status().Update(t.Context(), campaign))

	for _, name := range []string{"north", "campaign/north", "inversioncampaign.terrafwi.io/north"} {
		s.want("status "+name, "quickstart  Succeeded  Settled       250 (230 to 280)  Fair")
	}
	s.want("status north --watch", "a typo\nnorth-old")
	s.want("status north --watch", "error: runs of north have failed")
	s.want("status campaign/quickstart", "not found")

	out := t.TempDir()
	s.want("fetch north -o "+out, `error: quickstart: persistentvolumeclaims "results" not found`)
	if page, err := os.ReadFile(filepath.Join(out, "comparison.html")); !strings.Contains(string(page), "not fetched") || !strings.Contains(string(page), "north-b") {
		t.Errorf("%v: the page is %s", err, page)
	}
}
