package bucket

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/terrafwi/terrafwi/internal/run/runfolder"
	"github.com/terrafwi/terrafwi/internal/testkit/teststore"
)

// Requests fail before or after they take effect, and attempts take the folder from each other.
func TestAFolderHoldsWhatItsLatestTakerWrote(t *testing.T) {
	onEachStore(t, func(t *testing.T, relay *teststore.Relay) {
		random, want := rand.New(rand.NewPCG(1, 2)), map[string]string{}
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
		if numbers, err := connect(t).manifestNumbers(); len(numbers) != len(folders)+2 { // with number 0, and the last taking
			t.Errorf("the manifests %v are left of %d attempts: %v", numbers, len(folders)+1, err)
		}
	})
}

// An earlier attempt has left plain copies, so the frozen one replaces them.
func TestAFrozenAttemptSpoilsNothingWhenItWakes(t *testing.T) {
	onEachStore(t, func(t *testing.T, relay *teststore.Relay) {
		for _, lost := range []bool{false, true} {
			atEachRequest(t, relay, lost, func(t *testing.T) (action, meanwhile func() error, check func(error)) {
				if !lost {
					must(t, connect(t).Put("model", text("of an earlier attempt")))
				}
				first, second := connect(t), connect(t)
				return func() error { return work(first, 1) }, func() error { return work(second, 2) }, func(err error) {
					wantError(t, err, runfolder.ErrSuperseded, "")
					wantWorkOf(t, 2)
				}
			})
		}
	})
}

// The writer moves on by several manifests, and deletes the one whose number the taker is about to create.
func TestATakerThatSleptLosesNoWrite(t *testing.T) {
	onEachStore(t, func(t *testing.T, relay *teststore.Relay) {
		atEachRequest(t, relay, false, func(t *testing.T) (action, meanwhile func() error, check func(error)) {
			writer, second, last := take(t, 1), connect(t), "0"
			must(t, writer.Write("model", text(last)))
			var taken *Folder
			action = func() (err error) { taken, err = second.Take(2, nil); return err }
			meanwhile = func() error {
				for _, next := range []string{"1", "2", "3"} {
					if writer.Write("model", text(next)) == nil {
						last = next
					}
				}
				return nil
			}
			return action, meanwhile, func(err error) {
				must(t, err)
				wantError(t, writer.Write("model", text("stale")), runfolder.ErrSuperseded, "")
				must(t, taken.Write("more", text("4")))
				wantStored(t, map[string]string{"model": last, "more": "4"})
			}
		})
	})
}

func TestAReaderKeepsUpWithTheCleaning(t *testing.T) {
	onEachStore(t, func(t *testing.T, relay *teststore.Relay) {
		atEachRequest(t, relay, false, func(t *testing.T) (action, meanwhile func() error, check func(error)) {
			writer, reader, got := take(t, 1), connect(t), []byte{}
			must(t, writer.Write("model", text("old")))
			action = func() error {
				return reader.Each("logs", everything, func(_ string, content io.Reader) (err error) { got, err = io.ReadAll(content); return err })
			}
			return action, func() error { return writer.Write("model", text("new")) }, func(err error) {
				if err != nil || string(got) != "new" {
					t.Errorf("got %q: %v", got, err)
				}
			}
		})
	})
}

func TestEach_endsWithOneVersionOfAFolderThatChanges(t *testing.T) {
	onEachStore(t, func(t *testing.T, _ *teststore.Relay) {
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
	})
}

func TestAnAttemptEndsIfItsFolderIsEmptiedForAnotherRun(t *testing.T) {
	use(t, "gs")
	stale := take(t, 1)
	all, err := stale.client.list("")
	must(t, err)
	stale.client.discard(slices.Collect(maps.Keys(all))...)
	fresh := take(t, 1)
	wantError(t, stale.Write("model", text("stale")), runfolder.ErrSuperseded, "")
	must(t, fresh.Write("model", text("fresh")))
	wantStored(t, map[string]string{"model": "fresh"})
}

// format1 is a manifest as users have stored it, of one file in an object of that name.
func format1(object string) func(io.Writer) error {
	return text(`{"format":1,"attempt":7,"writer":"W","serial":3,"files":{"a/b":{"object":".terrafwi/objects/` + object + `","size":1}}}`)
}

func storeFormat1(t *testing.T) {
	must(t, errors.Join(connect(t).Put(objectsFolder+"A", text("A")), connect(t).Put(formerManifest, format1("A"))))
}

func TestFormat1OpensAndResumes(t *testing.T) {
	onEachStore(t, func(t *testing.T, _ *teststore.Relay) {
		storeFormat1(t)
		_, err := connect(t).Take(6, nil)
		wantError(t, err, runfolder.ErrSuperseded, "attempt 7")
		if m, err := connect(t).readManifest(0); m.Format != 1 {
			t.Errorf("an attempt that was refused has left format %d: %v", m.Format, err)
		}
		wantStored(t, map[string]string{"a/b": "A"})
		must(t, take(t, 7).Write("c", text("C")))
		wantStored(t, map[string]string{"a/b": "A", "c": "C"})
	})
}

// Such a solver stores an object, replaces the version of the manifest that it knows, and deletes the object before.
func TestASolverOfFormat1IsStoppedAndLosesNoWrite(t *testing.T) {
	atEachRequest(t, use(t, "s3"), false, func(t *testing.T) (action, meanwhile func() error, check func(error)) {
		storeFormat1(t)
		old, last := connect(t), "A"
		known, err := old.version(formerManifest)
		must(t, err)
		write := func(object string) error {
			must(t, old.Put(objectsFolder+object, text(object)))
			if _, err := old.write(formerManifest, known, format1(object)); err != nil {
				return err
			}
			old.discard(objectsFolder + last)
			last = object
			known, err = old.version(formerManifest)
			return err
		}
		action = func() error { _, err := connect(t).Take(8, nil); return err }
		return action, func() error { _ = write("B"); return nil }, func(err error) {
			must(t, err)
			wantError(t, write("C"), errConditionFailed, "")
			wantStored(t, map[string]string{"a/b": last})
		}
	})
}

func TestANewFolderTellsSolversOfFormat1ToKeepOut(t *testing.T) {
	use(t, "s3")
	if m, err := take(t, 1).client.readManifest(0); m.Format != 2 {
		t.Errorf("they find format %d: %v", m.Format, err)
	}
}
