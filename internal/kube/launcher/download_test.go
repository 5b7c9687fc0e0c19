package launcher

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"testing/fstest"
	"time"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/format/archive"
)

func TestDownload(t *testing.T) {
	var survey bytes.Buffer
	packer := archive.NewWriter(&survey)
	must(t, packer.Add(fstest.MapFS{"site/1.dat": {Data: []byte("traces")}}, ".", func(string) bool { return false }))
	must(t, packer.Close())
	plain := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { t.Error("a request went without TLS") }))
	defer plain.Close()
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		user, password, _ := r.BasicAuth()
		switch {
		case r.Referer() != "":
			t.Errorf("a request names %s", r.Referer())
		case r.Header.Get("Authorization") != "Bearer abc" && user+":"+password != "me:pass word":
			w.WriteHeader(http.StatusUnauthorized)
		case r.URL.Path == "/survey":
			_, _ = w.Write(survey.Bytes())
		case r.URL.Path == "/moved":
			http.Redirect(w, r, "/survey", http.StatusFound)
		case r.URL.Path == "/downgraded":
			http.Redirect(w, r, plain.URL, http.StatusFound)
		case r.URL.Path == "/busy":
			w.WriteHeader(http.StatusServiceUnavailable)
		case r.URL.Path == "/cut":
			w.Header().Set("Content-Length", "100")
		case r.URL.Path == "/login":
			_, _ = io.WriteString(w, "<html>")
		default:
			http.NotFound(w, r)
		}
	}))
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	server.StartTLS()
	defer server.Close()
	authority := string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw}))
	bearer := map[string]string{"ca.crt": authority, "token": "abc\n"}

	for name, c := range map[string]struct {
		path, subPath   string
		secret          map[string]string
		reason, message string
	}{
		"a token":            {"/survey", "site", bearer, "", ""},
		"a password":         {"/survey", "site", map[string]string{"ca.crt": authority, "username": "me", "password": "pass word"}, "", ""},
		"a redirect":         {"/moved", "site", bearer, "", ""},
		"no credentials":     {"/survey", "site", map[string]string{"ca.crt": authority}, "InvalidInput", "401"},
		"misnamed keys":      {"/survey", "site", map[string]string{"Token": "abc"}, "InvalidInput", "none of the keys"},
		"an unknown signer":  {"/survey", "site", map[string]string{"token": "abc"}, "InvalidInput", "ca.crt"},
		"a missing file":     {"/other", "site", bearer, "InvalidInput", "404"},
		"other content":      {"/login", "site", bearer, "InvalidInput", fmt.Sprintf("%x", sha256.Sum256([]byte("<html>")))},
		"a missing folder":   {"/survey", "elsewhere", bearer, "InvalidInput", "spec.inputs.subPath"},
		"a way out of HTTPS": {"/downgraded", "site", bearer, "InvalidInput", "HTTPS"},
		"a busy server":      {"/busy", "site", bearer, "Crashed", "503"},
		"a broken transfer":  {"/cut", "site", bearer, "Crashed", "unexpected EOF"},
	} {
		t.Run(name, func(t *testing.T) {
			d := &download{manifest: filepath.Join(t.TempDir(), "run.json"), credentials: t.TempDir(), folder: filepath.Join(t.TempDir(), "inputs", "sum")}
			manifest, err := json.Marshal(v1alpha1.InversionRun{Spec: v1alpha1.InversionRunSpec{Inputs: &v1alpha1.Inputs{
				URL: server.URL + c.path + "?signature=hush", SHA256: fmt.Sprintf("%X", sha256.Sum256(survey.Bytes())), SubPath: c.subPath,
			}}})
			must(t, err)
			must(t, os.WriteFile(d.manifest, manifest, 0o644))
			for key, value := range c.secret {
				must(t, os.WriteFile(filepath.Join(d.credentials, key), []byte(value), 0o600))
			}
			report := d.run(t.Context())
			if report.Reason != c.reason || !strings.Contains(report.Message, c.message) || strings.Contains(report.Message, "hush") {
				t.Fatalf("the report is %+v", report)
			}
			if _, err := os.Stat(d.folder); c.reason != "" {
				if err == nil {
					t.Error("the next attempt would take the folder for the inputs")
				}
				return
			}
			must(t, os.RemoveAll(d.credentials)) // so a second download would fail
			if again := d.run(t.Context()); again.Reason != "" || readFile(t, filepath.Join(d.folder, "1.dat")) != "traces" {
				t.Errorf("the second report is %+v", again)
			}
		})
	}
}

func TestADownloadGoesOnAfterStallsAndThroughAProxy(t *testing.T) {
	content, sent := bytes.Repeat([]byte("traces, "), 1000), atomic.Int64{}
	var down atomic.Bool
	server := httptest.NewTLSServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		from := 0
		if _, err := fmt.Sscanf(r.Header.Get("Range"), "bytes=%d-", &from); err == nil {
			w.Header().Set("Content-Range", fmt.Sprintf("bytes %d-%d/%d", from, len(content)-1, len(content)))
			w.WriteHeader(http.StatusPartialContent)
		}
		if from > 5000 && !down.Swap(true) { // once, it sends nothing at all
			<-r.Context().Done()
			return
		}
		count, _ := w.Write(content[from:min(from+3000, len(content))])
		if sent.Add(int64(count)); from+count < len(content) {
			_ = http.NewResponseController(w).Flush()
			<-r.Context().Done()
		}
	}))
	defer server.Close()
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method != http.MethodConnect || r.Host != "example.com:443" || r.Header.Get("Proxy-Authorization") != "Basic bWU6c2VjcmV0" {
			w.WriteHeader(http.StatusProxyAuthRequired)
			return
		}
		far, err := net.Dial("tcp", server.Listener.Addr().String())
		near, _, hijackErr := http.NewResponseController(w).Hijack()
		if err := errors.Join(err, hijackErr); err != nil {
			t.Error(err)
			return
		}
		defer far.Close()
		_, _ = io.WriteString(near, "HTTP/1.1 200 OK\r\n\r\n")
		go func() { _, _ = io.Copy(near, far) }()
		_, _ = io.Copy(far, near)
	}))
	defer proxy.Close()

	d := &download{manifest: filepath.Join(t.TempDir(), "run.json"), credentials: t.TempDir(), folder: filepath.Join(t.TempDir(), "inputs", "sum"), stall: 2 * time.Second}
	manifest, err := json.Marshal(v1alpha1.InversionRun{Spec: v1alpha1.InversionRunSpec{Inputs: &v1alpha1.Inputs{
		URL: "https://example.com/1.dat", SHA256: fmt.Sprintf("%x", sha256.Sum256(content)), Proxy: proxy.URL, // the test server's certificate has that name
	}}})
	must(t, errors.Join(err, os.WriteFile(d.manifest, manifest, 0o644)))
	authority := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw})
	for key, value := range map[string]string{"ca.crt": string(authority), "proxyUsername": "me", "proxyPassword": "secret"} {
		must(t, os.WriteFile(filepath.Join(d.credentials, key), []byte(value), 0o600))
	}
	if report := d.run(t.Context()); report.Reason != v1alpha1.ReasonCrashed || !strings.Contains(report.Message, "sent nothing for 2s") {
		t.Fatalf("the first report is %+v", report)
	}
	if report := d.run(t.Context()); report.Reason != "" || readFile(t, filepath.Join(d.folder, "1.dat")) != string(content) || sent.Load() != int64(len(content)) {
		t.Errorf("after %d bytes the second report is %+v", sent.Load(), report)
	}
}

func TestADownloadTakesNoErrorForAbsence(t *testing.T) {
	server := httptest.NewTLSServer(http.NotFoundHandler())
	defer server.Close()
	d := &download{manifest: filepath.Join(t.TempDir(), "run.json"), credentials: t.TempDir(), folder: filepath.Join(t.TempDir(), "sum")}
	must(t, os.WriteFile(d.manifest, fmt.Appendf(nil, `{"spec": {"inputs": {"url": "%s/survey"}}}`, server.URL), 0o644))

	makeUnreadable(t, d.folder)
	report := d.run(t.Context())
	if _, err := os.Readlink(d.folder); err != nil || report.Reason != v1alpha1.ReasonStorageFailure {
		t.Fatalf("with inputs that cannot be seen, the report is %+v, and looking for them afterwards gives %v", report, err)
	}

	must(t, os.Remove(d.folder))
	makeUnreadable(t, filepath.Join(d.credentials, "token"))
	if report := d.run(t.Context()); report.Reason != v1alpha1.ReasonCrashed || !strings.Contains(report.Message, "token: too many levels") {
		t.Errorf("with a token that cannot be read, the report is %+v", report)
	}
}
