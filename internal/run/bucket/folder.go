package bucket

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"slices"
	"sync"

	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/internal/run/runfolder"
)

// Folder is a run's folder that one attempt has taken. It reads as a file system.
type Folder struct {
	client *Client

	lock     sync.Mutex
	manifest manifest  // with the removals that are not yet stored; its map is replaced, never changed
	version  condition // of the stored one
	unused   []string  // objects to delete once no stored manifest names them
}

// Take takes the folder from any attempt that is not higher; zero takes it from any. The loser's next write fails.
// From then on an outage of the store is waited out: waiting gets its cause, and nil at its end.
func (c *Client) Take(attempt int64, waiting func(error)) (*Folder, error) {
	if err := c.checkConditions(); err != nil {
		return nil, err
	}
	// Listed first, so that none of these is a later attempt's.
	leftOver, err := c.list(objectsFolder)
	if err != nil {
		return nil, err
	}
	f := &Folder{client: c}
	for tries := 1; ; tries++ {
		if err = f.take(attempt); !errors.Is(err, errConditionFailed) {
			break
		} else if tries == 100 {
			return nil, f.superseded()
		}
	}
	if err != nil {
		return nil, err
	}
	for _, file := range f.manifest.Files {
		delete(leftOver, file.Name)
	}
	for name := range leftOver {
		c.discard(name)
	}
	c.waiting = waiting
	return f, nil
}

// checkConditions refuses a store that would let a stale attempt overwrite a newer one.
func (c *Client) checkConditions() error {
	content := func(w io.Writer) error { _, err := io.WriteString(w, "tests conditional writes\n"); return err }
	if err := c.Put(probeName, content); err != nil {
		return err
	}
	for _, unmet := range []condition{ifAbsent, `"00000000000000000000000000000000"`} {
		switch _, _, err := c.write(probeName, unmet, content); {
		case err == nil, errors.Is(err, ErrRefused):
			return fmt.Errorf("%w: %s: the store does not honour If-Match and If-None-Match on writes, which keep two attempts apart; use another store, or a volume", ErrRefused, c.URL(""))
		case !errors.Is(err, errConditionFailed):
			return err
		}
	}
	return nil
}

func (f *Folder) take(attempt int64) error {
	m, version, err := f.client.readManifest()
	if err != nil {
		return err
	} else if attempt > 0 && attempt < m.Attempt {
		return fmt.Errorf("%w: attempt %d has replaced this one, %d, in %s", runfolder.ErrSuperseded, m.Attempt, attempt, f.client.URL(""))
	}
	if version == ifAbsent {
		if copied, err := f.client.version(protocol.StatusFile); err != nil {
			return err
		} else if copied != ifAbsent {
			return fmt.Errorf("%w: %s holds results but no %s, and a new run would replace them; use another folder", ErrRefused, f.client.URL(""), manifestName)
		}
	}
	f.manifest = manifest{Format: manifestFormat, Attempt: max(attempt, m.Attempt), Writer: rand.Text()[:12], Files: m.Files}
	f.version, err = f.client.replaceManifest(f.manifest, version)
	return err
}

func (f *Folder) superseded() error {
	return fmt.Errorf("%w: another solver writes to %s", runfolder.ErrSuperseded, f.client.URL(""))
}

func (f *Folder) tree() tree {
	f.lock.Lock()
	defer f.lock.Unlock()
	return tree{f.client, f.manifest.Files}
}

// Stat downloads nothing.
func (f *Folder) Stat(name string) (fs.FileInfo, error) { return f.tree().Stat(name) }

// Open opens a file for reading.
func (f *Folder) Open(name string) (fs.File, error) {
	files := f.tree()
	file, err := files.Open(name)
	if _, named := files.files[name]; named && errors.Is(err, fs.ErrNotExist) { // to take it for unwritten could lose the run's work
		if err := f.commit(nil); err != nil {
			return nil, err
		}
		return nil, fmt.Errorf("%w: %s is gone, which held %s; restore it, or use another folder", ErrRefused, f.client.URL(files.files[name].Name), name)
	}
	return file, err
}

// Write replaces a file whole or not at all. It fails once another attempt has taken the folder.
func (f *Folder) Write(name string, content func(io.Writer) error) (err error) {
	stored := object{Name: objectsFolder + rand.Text()}
	if _, stored.Size, err = f.client.write(stored.Name, always, content); err != nil {
		return err
	}
	return f.commit(map[string]object{name: stored})
}

// Remove deletes a file. The store learns of it with the next write.
func (f *Folder) Remove(name string) error {
	f.lock.Lock()
	defer f.lock.Unlock()
	if file, found := f.manifest.Files[name]; found {
		f.manifest.Files, f.unused = maps.Clone(f.manifest.Files), append(f.unused, file.Name)
		delete(f.manifest.Files, name)
	}
	return nil
}

// commit stores the manifest with some files added or replaced.
func (f *Folder) commit(files map[string]object) error {
	f.lock.Lock()
	defer f.lock.Unlock()
	f.manifest.Serial++
	next := f.manifest
	next.Files = maps.Clone(next.Files)
	maps.Copy(next.Files, files)
	version, err := f.client.replaceManifest(next, f.version)
	if errors.Is(err, errConditionFailed) {
		return f.superseded()
	} else if err != nil {
		return err
	}
	for name := range files {
		if old, found := f.manifest.Files[name]; found {
			f.unused = append(f.unused, old.Name)
		}
	}
	for _, name := range f.unused {
		f.client.discard(name)
	}
	f.manifest, f.version, f.unused = next, version, nil
	return nil
}

// Publish copies the wanted files to plain objects of their own names, for people and other tools.
// Each replaces only a version that was seen while the folder was still this attempt's.
func (f *Folder) Publish(wanted func(name string) bool) error {
	for _, name := range slices.Sorted(maps.Keys(f.tree().files)) {
		if !wanted(name) {
			continue
		}
		err := f.publish(name)
		for tries := 1; tries < quickTries && errors.Is(err, errConditionFailed); tries++ { // a stale copy came between, or an answer was lost
			err = f.publish(name)
		}
		if err != nil {
			return fmt.Errorf("copying %s: %w", name, err)
		}
	}
	return nil
}

func (f *Folder) publish(name string) error {
	seen, err := f.client.version(name)
	if err != nil {
		return err
	} else if err := f.commit(nil); err != nil {
		return err
	}
	file, err := f.Open(name)
	if err != nil {
		return err
	}
	defer file.Close()
	_, _, err = f.client.write(name, seen, func(w io.Writer) error { _, err := io.Copy(w, file); return err })
	return err
}
