package bucket

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/terrafwi/terrafwi/internal/testkit/teststore"
)

var (
	stores = map[string]*teststore.Store{}
	store  *teststore.Store // the one in use
)

func TestMain(m *testing.M) {
	firstPause, patience, keyInterval = 5*time.Millisecond, 300*time.Millisecond, 0
	defer func() {
		for _, store := range stores {
			store.Remove()
		}
	}()
	m.Run()
}

func use(t *testing.T, scheme string) *teststore.Relay {
	t.Helper()
	if stores[scheme] == nil {
		started, err := teststore.StartKind(scheme, "127.0.0.1")
		must(t, err)
		stores[scheme] = started
	}
	store = stores[scheme]
	return store.Use(t)
}

func onEachStore(t *testing.T, test func(*testing.T, *teststore.Relay)) {
	for _, scheme := range teststore.Schemes {
		t.Run(scheme, func(t *testing.T) { test(t, use(t, scheme)) })
	}
}

// set changes a variable for one test.
func set[T any](t *testing.T, variable *T, value T) {
	usual := *variable
	*variable = value
	t.Cleanup(func() { *variable = usual })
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
	return fmt.Sprintf("%s/línea +%d", store.Root(), own)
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

var secrets = regexp.MustCompile(teststore.SecretKey + "|" + teststore.AzureKey + "|Signature=|SharedKey |sig=|Bearer |hidden")

func wantError(t *testing.T, err, kind error, says string) {
	t.Helper()
	if !errors.Is(err, kind) || !strings.Contains(err.Error(), says) || secrets.MatchString(err.Error()) {
		t.Errorf("got %v, want %q with %q", err, kind, says)
	}
}

func hangUp(http.ResponseWriter, *http.Request, http.Handler) { panic(http.ErrAbortHandler) }

func everything(string) bool { return true }

// creates reports whether a request is a write on condition of absence.
func creates(r *http.Request) bool {
	return r.Header.Get("If-None-Match") == "*" || r.URL.Query().Get("ifGenerationMatch") == "0"
}

// refuse answers as S3 and Azure do.
func refuse(w http.ResponseWriter, status int, code, message string) {
	w.Header().Set("X-Ms-Error-Code", code)
	http.Error(w, "<Error><Code>"+code+"</Code><Message>"+message+"</Message></Error>", status)
}

// work is all that an attempt does.
func work(c *Client, attempt int64) error {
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

// wantWorkOf checks the file that work writes, and its plain copy.
func wantWorkOf(t *testing.T, attempt int64) {
	t.Helper()
	want := map[string]string{"model": fmt.Sprint("late", attempt)}
	wantStored(t, want)
	if plain, err := connect(t).Files(); err != nil || !cmp.Equal(contents(t, plain), want) {
		t.Errorf("the plain objects are %v: %v", contents(t, plain), err)
	}
}

// atEachRequest runs a subtest for each request that an action makes. The action is frozen before that request,
// or if lost is set it loses the answer, and meanwhile something else happens. The check gets the action's error.
func atEachRequest(t *testing.T, relay *teststore.Relay, lost bool, prepare func(*testing.T) (action, meanwhile func() error, check func(error))) {
	for at, froze := int64(1), true; froze && !t.Failed(); at++ {
		t.Run(fmt.Sprint(at), func(t *testing.T) {
			action, meanwhile, check := prepare(t)
			var requests atomic.Int64
			relay.Break(func(w http.ResponseWriter, r *http.Request, store http.Handler) {
				if requests.Add(1) == at {
					if lost {
						store.ServeHTTP(httptest.NewRecorder(), r)
						defer hangUp(w, r, nil)
					}
					if err := meanwhile(); err != nil {
						t.Error(err)
					} else if lost {
						return
					}
				}
				store.ServeHTTP(w, r)
			})
			err := action()
			relay.Break(nil)
			if froze = requests.Load() >= at; froze {
				check(err)
			} else if at < 3 {
				t.Errorf("the action made no requests to speak of: %v", err)
			}
		})
	}
}
