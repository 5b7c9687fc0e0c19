package report

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"
	"testing/fstest"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/internal/testkit/fixture"
)

func TestCompare(t *testing.T) {
	const markup = `</p><img src=x onerror="window.ran=1">`
	entry := func(name string, phase v1alpha1.Phase, message string) v1alpha1.CampaignEntry {
		return v1alpha1.CampaignEntry{Name: name, Phase: phase, Message: message}
	}
	var page bytes.Buffer
	err := Compare(&page, &v1alpha1.InversionCampaign{}, []Compared{
		{entry("deep", v1alpha1.PhaseSucceeded, ""), graded(40, 0, 20, 40).Write(t, t.TempDir()), ""},
		{entry("line", v1alpha1.PhaseRunning, ""), fixture.Line().Write(t, t.TempDir()), ""},
		{entry("bad", v1alpha1.PhaseFailed, markup), nil, ""},
		{entry("damaged", v1alpha1.PhaseSucceeded, ""), fstest.MapFS{protocol.ModelFile: {Data: []byte("no model")}}, ""},
	})
	dir := t.TempDir()
	if err != nil || os.WriteFile(filepath.Join(dir, protocol.PageFile), page.Bytes(), 0o644) != nil {
		t.Fatal(err)
	}
	b := openPage(t, dir)
	b.ExpectText("#runs tr:nth-child(2) td:nth-child(3)", "143 (143 to 143) Its range over the spread, and no error bar.")
	b.ExpectText("#runs tr:nth-child(2) td:nth-child(6)", "40 m")
	b.Expect(`[...document.querySelectorAll("#runs tr")].map((row) => /provisional|model.npz|onerror/.exec(row.textContent))`, ",,provisional,onerror,model.npz")
	b.Expect(`[window.ran, document.images.length]`, ",0")
	b.Expect(`[...document.querySelectorAll("#profiles a")].map((a) => a.getAttribute("href"))`, "deep/report.html,line/report.html")
	// Vs rises with depth, to the right and down, within the drawing.
	b.Expect(`[...document.querySelector("polyline").points].every((p, k, all) => p.x < 900 && p.y < 480 && (k == 0 || p.x > all[k-1].x && p.y > all[k-1].y))`, "true")
}
