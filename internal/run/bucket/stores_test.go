package bucket

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"log"
	"maps"
	"math/rand/v2"
	"net/http"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/terrafwi/terrafwi/internal/run/runfolder"
	"github.com/terrafwi/terrafwi/internal/testkit/teststore"
)

// Each relay makes SeaweedFS answer as another store does.
func TestStoresWithQuirksHoldARun(t *testing.T) {
	matching := func(refused func(etag string) bool, status int) teststore.Fault {
		return func(w http.ResponseWriter, r *http.Request, store http.Handler) {
			if etag := r.Header.Get("If-Match"); etag != "" && refused(etag) {
				w.WriteHeader(status)
			} else {
				store.ServeHTTP(w, r)
			}
		}
	}
	for name, quirk := range map[string]teststore.Fault{
		"it rejects quoted ETags": matching(func(etag string) bool { return strings.Contains(etag, `"`) }, http.StatusPreconditionFailed),
		"it lacks If-Match":       matching(everything, http.StatusNotImplemented),
		"it rewrites Accept-Encoding": func(w http.ResponseWriter, r *http.Request, store http.Handler) {
			r.Header.Set("Accept-Encoding", "identity,gzip(gfe)")
			store.ServeHTTP(w, r)
		},
		"it wants an MD5": func(w http.ResponseWriter, r *http.Request, store http.Handler) {
			if r.Method == http.MethodPut && (r.Header.Get("Content-Md5") == "" || r.Header.Get("X-Amz-Checksum-Crc32") != "") {
				w.WriteHeader(http.StatusBadRequest)
			} else {
				store.ServeHTTP(w, r)
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			use(t, "s3").Break(quirk)
			must(t, connect(t).Put(formerManifest, text(`{"format": 1, "files": {}}`)))
			stale := take(t, 1)
			must(t, errors.Join(work(connect(t), 2), work(connect(t), 3)))
			wantError(t, stale.Write("model", text("stale")), runfolder.ErrSuperseded, "")
			wantWorkOf(t, 3)
		})
	}
}

// R2 allows no more.
func TestNoNameIsWrittenTwiceInASecond(t *testing.T) {
	set(t, &keyInterval, time.Second)
	var written sync.Map
	use(t, "s3").Break(func(w http.ResponseWriter, r *http.Request, store http.Handler) {
		if r.Method == http.MethodPut {
			if last, found := written.Swap(r.URL.Path, time.Now()); found && time.Since(last.(time.Time)) < time.Second {
				t.Errorf("%s is written again", r.URL.Path)
			}
		}
		store.ServeHTTP(w, r)
	})
	must(t, work(connect(t), 1))
	wantWorkOf(t, 1)
}

// One part fails once. S3 takes no part below 5 MiB, and its SDK divides no file below 16 MiB.
func TestALargeFileGoesInParts(t *testing.T) {
	set(t, &partSize, 5<<20)
	large := make([]byte, 17<<20)
	_, _ = rand.NewChaCha8([32]byte{}).Read(large)
	onEachStore(t, func(t *testing.T, relay *teststore.Relay) {
		var parts atomic.Int64
		relay.Break(func(w http.ResponseWriter, r *http.Request, store http.Handler) {
			if r.ContentLength > partSize+1<<20 {
				t.Errorf("one request carries %d bytes", r.ContentLength)
			}
			if r.ContentLength > 1<<20 && parts.Add(1) == 2 {
				_, _ = io.Copy(io.Discard, r.Body)
				w.WriteHeader(http.StatusServiceUnavailable)
			} else {
				store.ServeHTTP(w, r)
			}
		})
		f := take(t, 1)
		must(t, f.Write("model", text(string(large))))
		if parts.Load() != 5 {
			t.Errorf("%d requests carried 4 parts, of which one failed", parts.Load())
		}
		must(t, errors.Join(f.client.Put("model", text("earlier")), f.Publish(everything)))
		plain, err := f.client.Files()
		must(t, err)
		if got, err := fs.ReadFile(plain, "model"); !bytes.Equal(got, large) {
			t.Errorf("%d other bytes came back: %v", len(got), err)
		}
	})
}

func TestAFailedUploadInPartsLogsNoSecret(t *testing.T) {
	var logged strings.Builder
	log.SetOutput(&logged)
	defer log.SetOutput(os.Stderr)
	use(t, "s3").Break(func(w http.ResponseWriter, r *http.Request, store http.Handler) {
		if r.Method == http.MethodPost && r.URL.Query().Has("uploadId") {
			refuse(w, http.StatusBadRequest, "Odd", r.Header.Get("Authorization"))
		} else {
			store.ServeHTTP(w, r)
		}
	})
	wantError(t, connect(t).Put("model", text(strings.Repeat("0", 17<<20))), ErrRefused, "400 Odd")
	if secrets.MatchString(logged.String()) {
		t.Error(logged.String())
	}
}

// An account with a hierarchical namespace lists each folder as an empty blob.
func TestAzureFindsWhatOtherToolsStored(t *testing.T) {
	use(t, "azblob")
	plain, err := teststore.Container(store.URL)
	must(t, err)
	want := map[string]string{"line 1/shot#1.dat": "1", "line 1/50% \"gain\"?.dat": "2", "empty": ""}
	stored := maps.Clone(want)
	stored["line 1"] = ""
	for name, content := range stored {
		_, err := plain.NewBlockBlobClient(connect(t).prefix+name).UploadBuffer(t.Context(), []byte(content), nil)
		must(t, err)
	}
	wantStored(t, want)
}
