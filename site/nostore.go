package site

import (
	"io"
	"io/fs"
)

// noStore keeps nothing.
type noStore struct{}

func (noStore) Open(name string) (fs.File, error) {
	return nil, &fs.PathError{Op: "open", Path: name, Err: fs.ErrNotExist}
}

func (noStore) Write(_ string, content func(io.Writer) error) error { return content(io.Discard) }

func (noStore) Remove(string) error { return nil }
