package bucket

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"math"
	"slices"
	"sync"

	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/internal/run/runfolder"
)

// Folder is a run's folder that one attempt has taken. It reads as a file system.
type Folder struct {
	client *Client

	lock   sync.Mutex
	stored manifest          // this attempt's latest
	files  map[string]object // with the removals that are not yet stored; the map is replaced, never changed
	tries  int64
	unused []string // objects to delete once the next manifest is stored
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
	for range mostRaces {
		m, old, err := c.take(attempt)
		if errors.Is(err, errConditionFailed) {
			continue
		} else if err != nil {
			return nil, err
		}
		for _, file := range m.Files {
			delete(leftOver, file.Name)
		}
		c.waiting = waiting
		return &Folder{client: c, stored: m, files: m.Files, unused: c.discard(slices.AppendSeq(old, maps.Keys(leftOver))...)}, nil
	}
	return nil, c.superseded()
}

// take creates the next manifest, and also names the older ones that may go.
func (c *Client) take(attempt int64) (m manifest, old []string, err error) {
	if m, err = c.manifestToFollow(attempt); err != nil {
		return m, nil, err
	}
	m.number++
	m.Attempt, m.Writer, m.Serial, m.Takings = max(attempt, m.Attempt), rand.Text()[:12], 0, append(m.Takings, m.number)
	if err := c.createManifest(m); err != nil {
		return m, nil, err
	}
	numbers, err := c.manifestNumbers()
	if err != nil {
		return m, nil, err
	} else if slices.Max(numbers) > m.number { // the number had been used and deleted, or the folder is taken again
		return m, nil, errConditionFailed
	}
	for _, number := range numbers[1:] {
		if !slices.Contains(m.Takings, number) {
			old = append(old, manifestName(number))
		}
	}
	return m, old, nil
}

// manifestToFollow is the latest, if this attempt may take the folder. A new folder, or one of format 1, is first given the present format.
func (c *Client) manifestToFollow(attempt int64) (manifest, error) {
	m, err := c.latestManifest()
	switch {
	case err != nil:
		return m, err
	case attempt > 0 && attempt < m.Attempt:
		return m, fmt.Errorf("%w: attempt %d has replaced this one, %d, in %s", runfolder.ErrSuperseded, m.Attempt, attempt, c.URL(""))
	case m.Format == manifestFormat:
		return m, nil
	case m.Format == 0:
		if copied, err := c.version(protocol.StatusFile); err != nil {
			return m, err
		} else if copied != ifAbsent {
			return m, fmt.Errorf("%w: %s holds results but no %s, and a new run would replace them; use another folder", ErrRefused, c.URL(""), formerManifest)
		}
	}
	return m, cmp.Or(c.closeFormat1(m), errConditionFailed) // the taking starts again, from what is stored now
}

func (c *Client) superseded() error {
	return fmt.Errorf("%w: another solver writes to %s", runfolder.ErrSuperseded, c.URL(""))
}

func (f *Folder) tree() tree {
	f.lock.Lock()
	defer f.lock.Unlock()
	return tree{f.client, f.files}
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
	if stored.Size, err = f.client.write(stored.Name, always, content); err != nil {
		return err
	}
	return f.commit(map[string]object{name: stored})
}

// Remove deletes a file. The store learns of it with the next write.
func (f *Folder) Remove(name string) error {
	f.lock.Lock()
	defer f.lock.Unlock()
	if file, found := f.files[name]; found {
		f.files, f.unused = maps.Clone(f.files), append(f.unused, file.Name)
		delete(f.files, name)
	}
	return nil
}

// commit stores the next manifest, with some files added or replaced.
func (f *Folder) commit(files map[string]object) error {
	f.lock.Lock()
	defer f.lock.Unlock()
	f.tries++
	next := f.stored
	next.number, next.Serial, next.Files = next.number+1, f.tries, maps.Clone(f.files)
	maps.Copy(next.Files, files)
	err := f.client.checkStored(f.stored) // a person may have emptied the folder, and begun another run in it
	if err == nil {
		err = f.client.createManifest(next)
	}
	if errors.Is(err, errConditionFailed) {
		return f.client.superseded()
	} else if err != nil {
		return err
	}
	if !slices.Contains(next.Takings, f.stored.number) {
		f.unused = append(f.unused, manifestName(f.stored.number))
	}
	for name := range files {
		if old, found := f.files[name]; found {
			f.unused = append(f.unused, old.Name)
		}
	}
	f.stored, f.files, f.unused = next, next.Files, f.client.discard(f.unused...)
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
		for tries := 1; tries < 4 && errors.Is(err, errConditionFailed); tries++ { // a stale copy came between, or an answer was lost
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
	return f.client.replace(name, seen, func(w io.Writer) error {
		_, err := io.Copy(w, io.NewSectionReader(file.(io.ReaderAt), 0, math.MaxInt64))
		return err
	})
}
