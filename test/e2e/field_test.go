//go:build e2e

package e2e

import (
	"archive/zip"
	"bytes"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"errors"
	"fmt"
	"math"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/testkit/fielddata"
	"github.com/terrafwi/terrafwi/internal/testkit/fitted"
)

const fieldSpec = "test/e2e/testdata/field.yaml"

func TestSEG2RecordsByUploadAndByURL(t *testing.T) {
	t.Parallel()
	site := t.TempDir()
	records := filepath.Join(site, "records")
	must(t, os.Mkdir(records, 0o755))
	for _, name := range []string{"11.dat", "12.dat", "26.dat", "27.dat"} {
		must(t, os.WriteFile(filepath.Join(records, name), readFile(t, filepath.Join(fielddata.Dir(t), "survey_wghs", name)), 0o644))
	}

	wantInOutput(t, inversion(t, "upload", "surveys", records, "--to", "wghs"), "uploaded 4 files")
	kubectl(t, "apply", "-f", fieldSpec)
	uploaded := observe(t, "field")
	wantInOutput(t, inversion(t, "status", "field", "--watch"), "Succeeded", "3/3", "Correlation")
	fetched := t.TempDir()
	wantInOutput(t, inversion(t, "fetch", "field", "--out", fetched), "report.html")
	uploaded.awaitPhase(v1alpha1.PhaseSucceeded)
	if s := uploaded.status; *s.Misfit >= *s.InitialMisfit {
		t.Errorf("the misfit went from %g to %g", *s.InitialMisfit, *s.Misfit)
	}
	var needs v1alpha1.Needs
	must(t, json.Unmarshal([]byte(mustExecute(t, "solver", "plan", fieldSpec, "--pods", "--inputs", site)), &needs))
	if got := uploaded.status.Plan.Needs; got != needs {
		t.Errorf("the run was sized for %+v, but its records need %+v", got, needs)
	}
	for _, name := range []string{"model.npz", "report.html", "history.csv", "logs/attempt-1.log"} {
		if !bytes.Equal(readFile(t, filepath.Join(fetched, name)), readFile(t, uploaded.file(name))) {
			t.Errorf("the fetched %s is not that on the volume", name)
		}
	}

	var survey bytes.Buffer
	zipper := zip.NewWriter(&survey)
	must(t, zipper.AddFS(os.DirFS(site)))
	must(t, zipper.Close())
	url, authority := serve(t, survey.Bytes(), "let-me-in")
	must(t, api.Create(t.Context(), &corev1.Secret{
		ObjectMeta: metav1.ObjectMeta{Name: "login"}, StringData: map[string]string{"token": "let-me-in", "ca.crt": authority},
	}))
	downloaded := apply(t, fieldSpec, "field-by-url", func(s *v1alpha1.InversionRunSpec) {
		s.Inputs = &v1alpha1.Inputs{URL: url + "/wghs.zip", SHA256: fmt.Sprintf("%064d", 0), SecretName: "login"}
	})
	downloaded.awaitPhase(v1alpha1.PhaseFailed)
	sum := fmt.Sprintf("%x", sha256.Sum256(survey.Bytes()))
	downloaded.wantInMessage("InvalidInput", sum)
	downloaded.patch(fmt.Sprintf(`{"inputs": {"sha256": %q}}`, sum))
	downloaded.wantResult(uploaded.result(), exactly)
	if extra := downloaded.status.Plan.DiskBytes - needs.DiskBytes; extra < 2*int64(survey.Len()) {
		t.Errorf("the plan leaves %d bytes for an archive of %d and its contents", extra, survey.Len())
	}
}

// serve offers content to holders of token, at the control plane's address within the test cluster.
func serve(t *testing.T, content []byte, token string) (url, authority string) {
	t.Helper()
	public, private, err := ed25519.GenerateKey(nil)
	must(t, err)
	template := &x509.Certificate{IPAddresses: []net.IP{net.ParseIP(controlPlane)}, NotAfter: time.Now().Add(time.Hour)}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	must(t, err)
	listener, err := net.Listen("tcp", controlPlane+":0")
	must(t, err)
	server := &httptest.Server{
		Listener: listener,
		TLS:      &tls.Config{Certificates: []tls.Certificate{{Certificate: [][]byte{certificate}, PrivateKey: private}}},
		Config: &http.Server{Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if r.Header.Get("Authorization") != "Bearer "+token {
				w.WriteHeader(http.StatusUnauthorized)
				return
			}
			_, _ = w.Write(content)
		})},
	}
	server.StartTLS()
	t.Cleanup(server.Close)
	return server.URL, string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate}))
}

func TestAPulseFileIsPlannedInAPod(t *testing.T) {
	t.Parallel()
	var table bytes.Buffer
	for k := range 101 { // a Ricker wavelet of 60 Hz
		time := float64(k) / 2000
		a := math.Pi * (60*time - 1.5)
		fmt.Fprintf(&table, "%g,%g\n", time, (1-2*a*a)*math.Exp(-a*a))
	}
	pulse := filepath.Join(t.TempDir(), "pulse.csv")
	must(t, os.WriteFile(pulse, table.Bytes(), 0o644))
	inversion(t, "upload", "pulses", pulse)

	r := applySmall(t, "pulse-file", iterations(1), func(s *v1alpha1.InversionRunSpec) {
		s.Inputs, s.Pulses[0].Gaussian, s.Pulses[0].File = &v1alpha1.Inputs{ClaimName: "pulses"}, nil, "pulse.csv"
		s.Continuation[0].Processing = &v1alpha1.Processing{Band: v1alpha1.Range{40, 120}}
	})
	r.awaitPhase(v1alpha1.PhaseSucceeded)
	r.wantCounts(1, 0, 0)

	// More work needs a new plan, whose pod has the run's volume.
	kubectl(t, "patch", "irun", r.name, "--type=json", "-p", `[{"op": "replace", "path": "/spec/continuation/0/iterations", "value": 2}]`)
	r.awaitPhase(v1alpha1.PhaseSucceeded)
	r.wantCounts(2, 0, 0)
	wantInOutput(t, string(readFile(t, r.file("logs/plan.log"))), "solver plan")
}

func TestRecordsAloneAreAWholeRun(t *testing.T) {
	t.Parallel()
	site := t.TempDir()
	records := filepath.Join(site, "records")
	must(t, os.CopyFS(records, os.DirFS(channelRecords)))
	const manifest = "test/e2e/testdata/records.yaml"
	inversion(t, "upload", "line", records)
	kubectl(t, "apply", "-f", manifest)
	r := observe(t, "records")
	r.await("the section", func() bool { return strings.Contains(r.status.Message, "% done") })
	pods := slices.DeleteFunc(r.pods(), func(pod corev1.Pod) bool { return pod.Status.Phase == corev1.PodSucceeded }) // the planning pod
	if len(pods) != 1 {
		t.Fatalf("%d pods fit the section", len(pods))
	}
	must(t, api.Delete(t.Context(), &pods[0]))

	local := t.TempDir()
	want := solveLocally(t, manifest, local, "--inputs", site)
	r.awaitPhase(v1alpha1.PhaseSucceeded)
	r.wantCounts(2, 1, 0)
	if s := r.status; s.Planning.Number != 1 || !s.Plan.LayersOnly || !reflect.DeepEqual(s.Verdict, want.Verdict) {
		t.Errorf("got %+v after %d plans, the last %+v; want %+v", s.Verdict, s.Planning.Number, s.Plan, want.Verdict)
	}
	if r.status.Ground == nil || !reflect.DeepEqual(r.status.Ground, want.Ground) || r.status.Reason != v1alpha1.ReasonSectionFound {
		t.Errorf("got %s with %+v, want %s with %+v", r.status.Reason, r.status.Ground, v1alpha1.ReasonSectionFound, want.Ground)
	}
	if !bytes.Equal(readFile(t, r.file("model.npz")), readFile(t, filepath.Join(local, "model.npz"))) {
		t.Error("the model is not that of an uninterrupted run on this machine")
	}
	wantInOutput(t, inversion(t, "status", "records"), "Vs30", want.Ground.SiteClass, want.Verdict.Reason)
}

func TestShotsAndNoiseInABucket(t *testing.T) {
	t.Parallel()
	site, array := fitted.Basin()
	dir := t.TempDir()
	must(t, errors.Join(site.Keep(filepath.Join(dir, "shots")), array.Keep(site, filepath.Join(dir, "noise"))))
	for _, folder := range []string{"shots", "noise"} {
		files, _ := filepath.Glob(filepath.Join(dir, folder, "*"))
		for _, file := range files {
			upload(t, "surveys/basin/"+folder, file)
		}
	}
	r := applySmall(t, "noise", func(s *v1alpha1.InversionRunSpec) {
		*s = v1alpha1.InversionRunSpec{
			Observations: &v1alpha1.Observations{Records: []v1alpha1.Records{{Files: []v1alpha1.Path{"shots"}}}, Noise: []v1alpha1.Path{"noise"}},
			Inputs:       &v1alpha1.Inputs{Bucket: inBucket + "/surveys", SubPath: "basin"},
			Execution:    s.Execution,
		}
		s.Execution.Pods = 1
	}, withBucket)
	r.awaitPhase(v1alpha1.PhaseSucceeded)
	g := r.status.Ground
	if g == nil || math.Abs(g.Vs30.Value/site.Vs30()-1) > 0.05 || g.RockDepth == nil || math.Abs(g.RockDepth.Value/site.RockDepth()-1) > 0.15 ||
		!strings.Contains(g.Data, "coherencies") {
		t.Errorf("got %+v, want a Vs30 of %.0f m/s and rock at %g m", g, site.Vs30(), site.RockDepth())
	}
}

func TestAGridsRecordsAreAVolumeOnTwoPods(t *testing.T) {
	t.Parallel()
	site := t.TempDir()
	records := filepath.Join(site, "records")
	must(t, os.CopyFS(records, os.DirFS(gridRecords)))
	const manifest = "test/e2e/testdata/grid.yaml"
	inversion(t, "upload", "grid", records)
	kubectl(t, "apply", "-f", manifest)
	r := observe(t, "grid")
	r.await("some solves", func() bool { return strings.Contains(r.status.Message, "wave solves") })
	pods := slices.DeleteFunc(r.pods(), func(pod corev1.Pod) bool { return pod.Status.Phase != corev1.PodRunning })
	if len(pods) != 2 {
		t.Fatalf("%d pods fit the volume", len(pods))
	}
	must(t, api.Delete(t.Context(), &pods[1]))

	local := t.TempDir()
	want := solveLocally(t, manifest, local, "--inputs", site)
	r.awaitPhase(v1alpha1.PhaseSucceeded)
	r.wantCounts(3, 1, 0)
	if s := r.status; s.Reason != v1alpha1.ReasonVolumeFound || !reflect.DeepEqual(s.Ground, want.Ground) || s.Ground.Anomalies != 1 {
		t.Errorf("got %s with %+v, want %+v", s.Reason, s.Ground, want.Ground)
	}
	if !bytes.Equal(readFile(t, r.file("model.npz")), readFile(t, filepath.Join(local, "model.npz"))) {
		t.Error("the model is not that of an uninterrupted run on this machine")
	}
}
