package solves

import (
	"cmp"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"

	"github.com/terrafwi/terrafwi/internal/version"
)

// Store is a run's folder.
type Store interface {
	fs.FS
	Write(name string, content func(io.Writer) error) error
	Remove(name string) error
}

// Folder holds the responses that are kept.
const Folder = "solves"

// Kept stores each response under a hash of its batch and its load, and solves only for those that the store lacks.
// So a step that is taken again loses no finished solve.
func Kept(solve Solver, store Store) Solver {
	return func(ctx context.Context, b *Batch, loads []Load, use func(int, Response) error) error {
		var missing []Load
		var places []int
		names := b.names(loads)
		for k, name := range names {
			r, err := b.read(store, name)
			if err != nil { // a damaged file costs only its solve
				missing, places = append(missing, loads[k]), append(places, k)
			} else if err := use(k, r); err != nil {
				return err
			}
		}
		if missing == nil {
			return nil
		}
		return solve(ctx, b, missing, func(k int, r Response) error {
			if err := store.Write(names[places[k]], func(w io.Writer) error { return write(w, r) }); err != nil {
				return err
			}
			return use(places[k], r)
		})
	}
}

// Forget removes all that Kept has stored.
func Forget(store Store) error {
	files, err := fs.ReadDir(store, Folder)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	for _, file := range files {
		err = errors.Join(err, store.Remove(path.Join(Folder, file.Name())))
	}
	return err
}

func (b *Batch) names(loads []Load) (names []string) {
	hash, rest := sha256.New(), *b
	for _, values := range [][]float64{b.Lambda, b.Mu, b.Density} {
		_ = binary.Write(hash, binary.LittleEndian, values) // a hash takes all
	}
	rest.Lambda, rest.Mu, rest.Density, rest.Surface = nil, nil, nil, nil
	shared := fmt.Sprintf("%s %x %v %v", version.String(), hash.Sum(nil), rest, b.Surface)
	for _, load := range loads {
		names = append(names, fmt.Sprintf("%s/%.12x.gz", Folder, sha256.Sum256(fmt.Append(nil, shared, load))))
	}
	return names
}

// write uses gzip for its checksum alone.
func write(w io.Writer, r Response) error {
	packed, _ := gzip.NewWriterLevel(w, gzip.NoCompression) // the level is valid
	return cmp.Or(binary.Write(packed, binary.LittleEndian, []float32(r)), packed.Close())
}

func (b *Batch) read(store Store, name string) (Response, error) {
	file, err := store.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	packed, err := gzip.NewReader(file)
	if err != nil {
		return nil, err
	}
	values := make([]float32, b.ResponseLen())
	err = binary.Read(packed, binary.LittleEndian, values)
	_, checksum := io.Copy(io.Discard, packed)
	return values, cmp.Or(err, checksum)
}
