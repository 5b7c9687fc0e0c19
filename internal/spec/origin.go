package spec

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"slices"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

// watchedFS counts how often each file is opened.
type watchedFS struct {
	fs.FS
	opened map[string]int
}

func (w *watchedFS) Open(name string) (fs.File, error) {
	file, err := w.FS.Open(name)
	if err == nil {
		if info, err := file.Stat(); err != nil { // left out of the digest, the file would make this another problem
			return nil, errors.Join(err, file.Close())
		} else if !info.IsDir() {
			w.opened[name]++
		}
	}
	return file, err
}

// digest identifies the files that were used and the way in which they were read. Notes that lie among the records may change.
func (w *watchedFS) digest(o *v1alpha1.Observations, passedOver []string) (string, error) {
	hash, way := sha256.New(), []any{o.Records, o.Geometry}
	if o.Mend != nil {
		way = append(way, *o.Mend)
	}
	if err := json.NewEncoder(hash).Encode(way); err != nil {
		return "", err
	}
	for _, name := range passedOver {
		if w.opened[name] == 1 {
			delete(w.opened, name)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(w.opened)) {
		file, err := w.FS.Open(name)
		if err != nil {
			return "", err
		}
		_, err = io.Copy(hash, file)
		_ = file.Close()
		if err != nil {
			return "", err
		}
	}
	return fmt.Sprintf("%x", hash.Sum(nil)), nil
}
