package bucket

import (
	"context"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/terrafwi/terrafwi/internal/format/strictfs"
	"github.com/terrafwi/terrafwi/internal/run/runfolder"
	"github.com/terrafwi/terrafwi/internal/testkit/teststore"
)

var store *teststore.Store

func TestMain(m *testing.M) {
	var err error
	if store, err = teststore.Start("127.0.0.1"); err != nil {
		log.Fatal(err)
	}
	defer store.Remove()
	m.Run()
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

var testsRun sync.Map

// location is a prefix of the test's own.
func location(t *testing.T) string {
	own, _ := testsRun.LoadOrStore(t, rand.Int())
	return fmt.Sprintf("s3://%s/línea +%d", teststore.Bucket, own)
}

func connect(t *testing.T) *Client {
	t.Helper()
	c, err := Connect(t.Context(), location(t), Access{})
	must(t, err)
	return c
}

func take(t *testing.T, attempt int64) *Folder {
	t.Helper()
	f, err := connect(t).Take(attempt, func(error) {})
	must(t, err)
	return f
}

func text(content string) func(io.Writer) error {
	return func(w io.Writer) error { _, err := io.WriteString(w, content); return err }
}

func contents(t *testing.T, files fs.FS) map[string]string {
	t.Helper()
	read := map[string]string{}
	must(t, fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || strings.HasPrefix(name, ".terrafwi") {
			return err
		}
		content, err := fs.ReadFile(files, name)
		read[name] = string(content)
		return err
	}))
	return read
}

func wantStored(t *testing.T, want map[string]string) {
	t.Helper()
	files, err := OpenResult(t.Context(), location(t))
	must(t, err)
	if diff := cmp.Diff(want, contents(t, files)); diff != "" {
		t.Error(diff)
	}
}

func wantError(t *testing.T, err, kind error, says string) {
	t.Helper()
	if !errors.Is(err, kind) || !strings.Contains(err.Error(), says) || strings.Contains(err.Error(), teststore.SecretKey) || strings.Contains(err.Error(), "Signature=") {
		t.Errorf("got %v, want %q with %q", err, kind, says)
	}
}

func hangUp(http.ResponseWriter, *http.Request, http.Handler) { panic(http.ErrAbortHandler) }

// Requests fail before or after they take effect, and attempts take the folder from each other.
func TestAFolderHoldsWhatItsLatestTakerWrote(t *testing.T) {
	relay, random, want := store.Use(t), rand.New(rand.NewPCG(1, 2)), map[string]string{}
	var requests atomic.Int64
	relay.Break(func(w http.ResponseWriter, r *http.Request, store http.Handler) {
		switch requests.Add(1) % 23 {
		case 5:
			w.WriteHeader(http.StatusServiceUnavailable)
		case 11, 20:
			store.ServeHTTP(httptest.NewRecorder(), r)
			hangUp(w, r, nil)
		default:
			store.ServeHTTP(w, r)
		}
	})
	folders := []*Folder{take(t, 1)}
	for step := range 80 {
		name, content := []string{"status.json", "a/1", "a/2", "a/b/é 3"}[random.IntN(4)], strings.Repeat(fmt.Sprint(step), random.IntN(3)*1000)
		switch latest := folders[len(folders)-1]; random.IntN(8) {
		case 0:
			folders = append(folders, take(t, int64(len(folders)+1)))
		case 1:
			if stale := folders[random.IntN(len(folders))]; stale != latest {
				must(t, stale.Remove("a/1"))
				wantError(t, stale.Write(name, text("stale")), runfolder.ErrSuperseded, location(t))
			}
		case 2:
			must(t, errors.Join(latest.Remove(name), latest.Write("other", text(content))))
			delete(want, name)
			want["other"] = content
		default:
			must(t, latest.Write(name, text(content)))
			want[name] = content
		}
	}
	wantStored(t, want)
	_, err := connect(t).Take(1, nil)
	wantError(t, err, runfolder.ErrSuperseded, "has replaced this one, 1")

	relay.Break(nil)
	if diff := cmp.Diff(want, contents(t, take(t, 0))); diff != "" {
		t.Error(diff)
	}
	if objects, err := connect(t).list(objectsFolder); len(objects) != len(want) {
		t.Errorf("%d objects are left for %d files: %v", len(objects), len(want), err)
	}
}

// The first attempt freezes before each of its requests in turn, while a second does all its work.
func TestAFrozenAttemptSpoilsNothingWhenItWakes(t *testing.T) {
	relay, everything := store.Use(t), func(string) bool { return true }
	work := func(c *Client, attempt int64) error {
		f, err := c.Take(attempt, nil)
		for _, step := range []string{"early", "late"} {
			if err == nil {
				err = f.Write("model", text(fmt.Sprint(step, attempt)))
			}
		}
		if err == nil {
			err = f.Publish(everything)
		}
		return err
	}
	for at, froze := int64(1), true; froze; at++ {
		t.Run(fmt.Sprint(at), func(t *testing.T) {
			var requests atomic.Int64
			second := connect(t)
			relay.Break(func(w http.ResponseWriter, r *http.Request, store http.Handler) {
				if requests.Add(1) == at {
					if err := work(second, 2); err != nil {
						t.Error(err)
					}
				}
				store.ServeHTTP(w, r)
			})
			err := work(connect(t), 1)
			relay.Break(nil)
			if froze = requests.Load() >= at; !froze {
				return
			}
			wantError(t, err, runfolder.ErrSuperseded, "")
			want := map[string]string{"model": "late2"}
			wantStored(t, want)
			if plain, err := connect(t).Files(); err != nil || !cmp.Equal(contents(t, plain), want) {
				t.Errorf("the plain objects are %v: %v", contents(t, plain), err)
			}
		})
	}
}

func TestAnOutageIsWaitedOutOnceTheFolderIsTaken(t *testing.T) {
	defer func(usual time.Duration) { stallTimeout = usual }(stallTimeout)
	for name, fault := range map[string]teststore.Fault{
		"hanging up": hangUp,
		"overloaded": func(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
			w.WriteHeader(http.StatusTooManyRequests)
		},
		"silent": func(_ http.ResponseWriter, r *http.Request, _ http.Handler) {
			_, _ = io.Copy(io.Discard, r.Body)
			<-r.Context().Done()
		},
	} {
		t.Run(name, func(t *testing.T) {
			relay, told := store.Use(t), []bool{}
			stallTimeout = time.Second
			ctx, stop := context.WithCancelCause(t.Context())
			defer stop(nil)
			c, err := Connect(ctx, location(t), Access{})
			must(t, err)
			errStop := errors.New("told to stop")
			f, err := c.Take(1, func(cause error) {
				if told = append(told, cause != nil); len(told) == 1 {
					relay.Break(nil)
				} else if len(told) == 3 {
					stop(errStop)
				}
			})
			must(t, err)
			relay.Break(fault)
			must(t, f.Write("kept", text("1")))
			relay.Break(fault)
			wantError(t, f.Write("lost", text("2")), errStop, "")
			_, err = connect(t).Files()
			wantError(t, err, ErrUnavailable, location(t))
			if relay.Break(nil); !cmp.Equal(told, []bool{true, false, true}) || !strictfs.IsFault(err) {
				t.Errorf("the outages were told as %v", told)
			}
			wantStored(t, map[string]string{"kept": "1"})
		})
	}
}

func TestADownloadThatBreaksOffStartsAgain(t *testing.T) {
	relay, long := store.Use(t), strings.Repeat("0123456789", 50000)
	must(t, connect(t).Put("records/1.dat", text(long)))
	files, err := connect(t).Files()
	must(t, err)
	relay.Break(func(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
		relay.Break(nil)
		w.Header().Set("Content-Length", "900000")
		_, _ = w.Write(make([]byte, 600000))
	})
	if got, err := fs.ReadFile(files, "./records/1.dat"); string(got) != long {
		t.Errorf("got %d bytes: %v", len(got), err)
	}
	if _, err := files.Open("../ready"); err == nil {
		t.Error("a path led out of the prefix")
	}
}

func TestWhatCannotWorkIsRefusedWithItsCause(t *testing.T) {
	ignoring := func(header string) teststore.Fault { // as a store without conditions answers
		return func(w http.ResponseWriter, r *http.Request, store http.Handler) {
			if r.Header.Get(header) == "" {
				store.ServeHTTP(w, r)
			}
		}
	}
	for says, prepare := range map[string]func(*testing.T, *teststore.Relay){
		"does not honour If-Match":    func(_ *testing.T, r *teststore.Relay) { r.Break(ignoring("If-Match")) },
		"and If-None-Match on writes": func(_ *testing.T, r *teststore.Relay) { r.Break(ignoring("If-None-Match")) },
		"check the credentials":       func(t *testing.T, _ *teststore.Relay) { t.Setenv("AWS_SECRET_ACCESS_KEY", "wrong") },
		"there are no credentials":    func(t *testing.T, _ *teststore.Relay) { t.Setenv("AWS_ACCESS_KEY_ID", "") },
		"holds results but no":        func(t *testing.T, _ *teststore.Relay) { must(t, connect(t).Put("status.json", text("{}"))) },
		"from a later release":        func(t *testing.T, _ *teststore.Relay) { must(t, connect(t).Put(manifestName, text(`{"format": 2}`))) },
		"lies outside the run's folder": func(t *testing.T, _ *teststore.Relay) {
			must(t, connect(t).Put(manifestName, text(`{"format": 1, "files": {"../x": {"object": ".terrafwi/objects/A"}}}`)))
		},
		"answered 400 Odd": func(_ *testing.T, r *teststore.Relay) {
			r.Break(func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
				http.Error(w, "<Error><Code>Odd</Code><Message>"+r.Header.Get("Authorization")+"</Message></Error>", http.StatusBadRequest)
			})
		},
	} {
		t.Run(says, func(t *testing.T) {
			prepare(t, store.Use(t))
			_, err := connect(t).Take(1, nil)
			wantError(t, err, ErrRefused, says)
		})
	}
	store.Use(t)
	f := take(t, 1)
	must(t, f.Write("model", text("1")))
	f.client.discard(f.manifest.Files["model"].Name)
	_, err := f.Open("model")
	wantError(t, err, ErrRefused, "is gone, which held model")

	for _, given := range [][2]string{{"s3://key:hidden@bucket/run", ""}, {"s3://bucket/run?X-Amz-Signature=hidden", ""}, {"s3://", ""}, {"s3://bucket", "http://key:hidden@127.0.0.1"}} {
		if _, err := Connect(t.Context(), given[0], Access{Endpoint: given[1]}); err == nil || strings.Contains(err.Error(), "hidden") {
			t.Errorf("%v: %v", given, err)
		}
	}
}

// A local server stands in for STS and for the metadata service.
func TestCredentialsComeFromAWorkloadIdentityButNotFromTheNode(t *testing.T) {
	store.Use(t)
	var askedNode, down atomic.Bool
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch {
		case r.FormValue("WebIdentityToken") != "of-the-service-account":
			askedNode.Store(true)
			w.WriteHeader(http.StatusForbidden)
		case down.Load():
			w.WriteHeader(http.StatusServiceUnavailable)
		default:
			_, _ = fmt.Fprintf(w, "<AssumeRoleWithWebIdentityResponse><AssumeRoleWithWebIdentityResult><Credentials><AccessKeyId>%s</AccessKeyId>"+
				"<SecretAccessKey>%s</SecretAccessKey><SessionToken></SessionToken><Expiration>2099-01-01T00:00:00Z</Expiration></Credentials>"+
				"</AssumeRoleWithWebIdentityResult></AssumeRoleWithWebIdentityResponse>", teststore.KeyID, teststore.SecretKey)
		}
	}))
	defer server.Close()
	t.Setenv("AWS_EC2_METADATA_SERVICE_ENDPOINT", server.URL)
	for _, name := range []string{"AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY", "AWS_EC2_METADATA_DISABLED"} {
		t.Setenv(name, "")
	}
	if _, err := connect(t).Files(); !errors.Is(err, ErrRefused) || askedNode.Load() {
		t.Errorf("without credentials: %v; the node was asked: %v", err, askedNode.Load())
	}

	token := filepath.Join(t.TempDir(), "token")
	must(t, os.WriteFile(token, []byte("of-the-service-account"), 0o600))
	t.Setenv("AWS_WEB_IDENTITY_TOKEN_FILE", token)
	t.Setenv("AWS_ROLE_ARN", "arn:aws:iam::000000000000:role/solver")
	t.Setenv("AWS_ENDPOINT_URL_STS", server.URL)
	t.Setenv("AWS_MAX_ATTEMPTS", "1")
	must(t, take(t, 1).Write("model", text("1")))
	down.Store(true)
	_, err := connect(t).Files()
	wantError(t, err, ErrUnavailable, "STS")
}

func TestAPrivateAuthorityMustBeGiven(t *testing.T) {
	relay, err := url.Parse(store.Use(t).URL)
	must(t, err)
	server := httptest.NewUnstartedServer(httputil.NewSingleHostReverseProxy(relay))
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	server.StartTLS()
	defer server.Close()
	t.Setenv("AWS_ENDPOINT_URL", server.URL)
	_, err = connect(t).Files()
	wantError(t, err, ErrRefused, "AWS_CA_BUNDLE")

	authority, file := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw}), filepath.Join(t.TempDir(), "ca.crt")
	c, err := Connect(t.Context(), location(t), Access{Authority: authority})
	must(t, errors.Join(err, c.Put("model", text("1")), os.WriteFile(file, authority, 0o600)))
	t.Setenv("AWS_CA_BUNDLE", file)
	wantStored(t, map[string]string{"model": "1"})
}

// Users have stored folders in this format.
func TestFormat1Opens(t *testing.T) {
	store.Use(t)
	must(t, connect(t).Put(".terrafwi/objects/A", text("12")))
	must(t, connect(t).Put(".terrafwi/manifest.json", text(`{"format":1,"attempt":7,"writer":"W","serial":3,"files":{"a/b":{"object":".terrafwi/objects/A","size":2}}}`)))
	_, err := connect(t).Take(6, nil)
	wantError(t, err, runfolder.ErrSuperseded, "attempt 7")
	take(t, 7)
	wantStored(t, map[string]string{"a/b": "12"})
}

func TestEach_endsWithOneVersionOfAFolderThatChanges(t *testing.T) {
	store.Use(t)
	f, got := take(t, 1), map[string]string{}
	write := func(content string) error {
		return errors.Join(f.Write("a", text(content)), f.Write("b", text(content)))
	}
	must(t, errors.Join(write("old"), f.Write("skipped", text("")), f.client.Put("logs/1", text("log"))))
	must(t, connect(t).Each("logs", func(name string) bool { return name != "skipped" }, func(name string, content io.Reader) error {
		read, err := io.ReadAll(content)
		if got[name] = string(read); got[name] == "old" {
			return write("new")
		}
		return err
	}))
	if diff := cmp.Diff(map[string]string{"a": "new", "b": "new", "logs/1": "log"}, got); diff != "" {
		t.Error(diff)
	}
}
