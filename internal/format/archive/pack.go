// Package archive moves folders of plain files as tar and zip archives.
// An archive may come from anywhere, so nothing in it can reach outside the folder it is unpacked in.
package archive

import (
	"archive/tar"
	"errors"
	"fmt"
	"io"
	"io/fs"
)

// Totals count what has been packed or unpacked.
type Totals struct{ Files, Bytes int64 }

// Writer writes a tar archive.
type Writer struct {
	Totals
	tar *tar.Writer
}

// NewWriter starts an archive, which Close ends.
func NewWriter(w io.Writer) *Writer { return &Writer{tar: tar.NewWriter(w)} }

// Close ends the archive.
func (w *Writer) Close() error { return w.tar.Close() }

// Add packs a file or a folder, less the files and folders within it that skip rejects.
// The folder may be in use: files that vanish are left out, and those that grow are cut at their first length.
func (w *Writer) Add(files fs.FS, top string, skip func(name string) bool) error {
	return fs.WalkDir(files, top, func(name string, entry fs.DirEntry, err error) error {
		switch skipped := name != top && skip(name); {
		case skipped && entry.IsDir():
			return fs.SkipDir
		case skipped:
			return nil
		case err != nil || entry.IsDir():
			return err
		}
		err = w.addFile(files, name)
		if name != top && entry.Type().IsRegular() && errors.Is(err, fs.ErrNotExist) {
			return nil
		}
		return err
	})
}

func (w *Writer) addFile(files fs.FS, name string) error {
	if info, err := fs.Stat(files, name); err != nil {
		return err
	} else if !info.Mode().IsRegular() { // opening a pipe would block
		return fmt.Errorf("%s is not a plain file", name)
	}
	file, err := files.Open(name)
	if err != nil {
		return err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	if err := w.tar.WriteHeader(&tar.Header{Name: name, Size: info.Size(), Mode: 0o664, ModTime: info.ModTime()}); err != nil {
		return err
	}
	if _, err := io.CopyN(w.tar, file, info.Size()); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	w.Files, w.Bytes = w.Files+1, w.Bytes+info.Size()
	return nil
}
