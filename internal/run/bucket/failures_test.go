package bucket

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/terrafwi/terrafwi/internal/format/strictfs"
	"github.com/terrafwi/terrafwi/internal/testkit/teststore"
)

func TestAnOutageIsWaitedOutOnceTheFolderIsTaken(t *testing.T) {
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
			onEachStore(t, func(t *testing.T, relay *teststore.Relay) {
				var told []bool
				set(t, &stallTimeout, 300*time.Millisecond)
				set(t, &patience, time.Minute)
				ctx, stop := context.WithCancelCause(t.Context())
				defer stop(nil)
				c, err := Connect(ctx, location(t), Access{})
				must(t, err)
				errStop := errors.New("told to stop")
				f, err := c.Take(1, func(cause error) {
					if told = append(told, cause != nil); len(told) == 1 {
						patience = time.Minute // a busy machine is no second outage
						relay.Break(nil)
					} else if len(told) == 3 {
						stop(errStop)
					}
				})
				must(t, err)
				patience = 0
				relay.Break(fault)
				must(t, f.Write("kept", text("1")))
				patience = 0
				relay.Break(fault)
				wantError(t, f.Write("lost", text("2")), errStop, "")
				_, err = connect(t).Files()
				wantError(t, err, ErrUnavailable, location(t))
				if relay.Break(nil); !cmp.Equal(told, []bool{true, false, true}) || !strictfs.IsFault(err) {
					t.Errorf("the outages were told as %v", told)
				}
				patience = time.Minute
				wantStored(t, map[string]string{"kept": "1"})
			})
		})
	}
}

func TestADownloadThatBreaksOffStartsAgain(t *testing.T) {
	onEachStore(t, func(t *testing.T, relay *teststore.Relay) {
		long := strings.Repeat("0123456789", 50000)
		must(t, connect(t).Put("records/1.dat", text(long)))
		files, err := connect(t).Files()
		must(t, err)
		relay.Break(func(w http.ResponseWriter, r *http.Request, store http.Handler) {
			relay.Break(nil)
			whole := httptest.NewRecorder()
			store.ServeHTTP(whole, r)
			maps.Copy(w.Header(), whole.Header())
			w.Header().Set("Content-Length", strconv.Itoa(whole.Body.Len()))
			_, _ = w.Write(whole.Body.Bytes()[:300000])
		})
		if got, err := fs.ReadFile(files, "./records/1.dat"); string(got) != long {
			t.Errorf("got %d bytes: %v", len(got), err)
		}
		if _, err := files.Open("../ready"); err == nil {
			t.Error("a path led out of the prefix")
		}
	})
}

func TestPassingAnswersAreTriedAgain(t *testing.T) {
	for _, c := range []struct {
		scheme, code string
		status       int
		lasting      error // what it is if it does not pass
	}{
		{"s3", "ExpiredToken", 400, ErrRefused}, {"s3", "InvalidToken", 400, ErrRefused},
		{"s3", "Throttling", 400, ErrUnavailable}, {"s3", "ThrottlingException", 400, ErrUnavailable}, {"s3", "RequestTimeout", 400, ErrUnavailable},
		{"s3", "SlowDown", 503, ErrUnavailable}, {"s3", "ConditionalRequestConflict", 409, ErrUnavailable}, {"s3", "BadDigest", 400, ErrUnavailable},
		{"gs", "", 408, ErrUnavailable}, {"gs", "", 429, ErrUnavailable}, {"gs", "", 503, ErrUnavailable},
		{"azblob", "ServerBusy", 503, ErrUnavailable}, {"azblob", "OperationTimedOut", 500, ErrUnavailable},
	} {
		t.Run(fmt.Sprint(c.scheme, c.status, c.code), func(t *testing.T) {
			relay := use(t, c.scheme)
			var left atomic.Int64
			relay.Break(func(w http.ResponseWriter, r *http.Request, store http.Handler) {
				if left.Add(-1) >= 0 {
					refuse(w, c.status, c.code, r.Header.Get("Authorization"))
				} else {
					store.ServeHTTP(w, r)
				}
			})
			left.Store(2)
			set(t, &patience, time.Minute)
			must(t, connect(t).Put("model", text("1")))
			left.Store(1000)
			patience = 0
			wantError(t, connect(t).Put("model", text("2")), c.lasting, fmt.Sprint(c.status, " ", c.code))
		})
	}
}

func TestWhatCannotWorkIsRefusedWithItsCause(t *testing.T) {
	onCreating := func(status int) func(*testing.T, *teststore.Relay) {
		return func(_ *testing.T, relay *teststore.Relay) {
			success := map[string]int{"s3": 200, "gs": 200, "azblob": 201}[store.Scheme]
			relay.Break(func(w http.ResponseWriter, r *http.Request, store http.Handler) {
				if !creates(r) {
					store.ServeHTTP(w, r)
				} else if status != 0 {
					w.WriteHeader(status)
				} else { // as a store that ignores the condition
					w.WriteHeader(success)
					_, _ = io.WriteString(w, "{}")
				}
			})
		}
	}
	answering := func(status int) func(*testing.T, *teststore.Relay) {
		return func(_ *testing.T, relay *teststore.Relay) {
			relay.Break(func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
				refuse(w, status, "Odd", "hidden "+r.Header.Get("Authorization"))
			})
		}
	}
	holding := func(name, content string) func(*testing.T, *teststore.Relay) {
		return func(t *testing.T, _ *teststore.Relay) { must(t, connect(t).Put(name, text(content))) }
	}
	for says, prepare := range map[string]func(*testing.T, *teststore.Relay){
		"does not honour If-None-Match": onCreating(0),
		"keeps two attempts apart":      onCreating(http.StatusPreconditionFailed),
		"use a gs:// URL":               onCreating(http.StatusNotImplemented),
		"check the credentials":         answering(http.StatusForbidden),
		"answered 400":                  answering(http.StatusBadRequest),
		"holds results but no":          holding("status.json", "{}"),
		"from a later release":          holding(manifestName(4), `{"format": 3}`),
		"is damaged":                    holding(manifestName(4), `{"format": 2, "fil`),
		"lies outside the run's folder": holding(formerManifest, `{"format": 1, "files": {"../x": {"object": ".terrafwi/objects/A"}}}`),
	} {
		t.Run(says, func(t *testing.T) {
			onEachStore(t, func(t *testing.T, relay *teststore.Relay) {
				prepare(t, relay)
				_, err := connect(t).Take(1, nil)
				wantError(t, err, ErrRefused, says)
			})
		})
	}
}

func TestWhatIsMissingIsNamed(t *testing.T) {
	onEachStore(t, func(t *testing.T, _ *teststore.Relay) {
		f := take(t, 1)
		must(t, f.Write("model", text("1")))
		f.client.discard(f.files["model"].Name)
		_, err := f.Open("model")
		wantError(t, err, ErrRefused, "is gone, which held model")

		_, err = OpenResult(t.Context(), store.Scheme+"://no-such-bucket/run")
		wantError(t, err, ErrRefused, "no-such-bucket")

		for _, bad := range []string{"key:hidden@bucket/run", "bucket/run?sig=hidden", ""} {
			if _, err := Connect(t.Context(), store.Scheme+"://"+bad, Access{}); err == nil || secrets.MatchString(err.Error()) {
				t.Errorf("%s: %v", bad, err)
			}
		}
		for name, value := range store.Variables("http://key:hidden@127.0.0.1") {
			t.Setenv(name, value)
		}
		if _, err := Connect(t.Context(), location(t), Access{}); err == nil || secrets.MatchString(err.Error()) {
			t.Errorf("an endpoint with credentials: %v", err)
		}
	})
}
