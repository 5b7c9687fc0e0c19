package archive

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/terrafwi/terrafwi/internal/format/atomicfile"
)

// Untar unpacks a tar archive. It creates the folder if need be, and replaces files of the same name.
func Untar(r io.Reader, folder string) (Totals, error) {
	return unpack(folder, func(u *unpacker) error {
		entries := tar.NewReader(r)
		for {
			header, err := entries.Next()
			if errors.Is(err, io.EOF) {
				return nil
			}
			if err != nil {
				return err
			}
			if header.Typeflag == tar.TypeXGlobalHeader { // git archive notes its commit in one
				continue
			}
			mode := header.FileInfo().Mode()
			if header.Typeflag == tar.TypeLink {
				mode = fs.ModeSymlink
			}
			if err := u.write(header.Name, mode, entries); err != nil {
				return err
			}
		}
	})
}

// Extract unpacks a zip, tar or gzipped tar file, whatever its name. Any other file is copied to plainName.
// So are a .npz and a workbook, which are zip files but are meant to stay so.
func Extract(file io.ReaderAt, size int64, folder, plainName string) (Totals, error) {
	content := bufio.NewReader(io.NewSectionReader(file, 0, size))
	start, err := peek(content)
	if err != nil {
		return Totals{}, err
	}
	if strings.HasPrefix(start, "PK\x03\x04") && path.Ext(plainName) != ".npz" {
		entries, err := OpenZip(file, size)
		if err != nil {
			return Totals{}, err
		} else if !IsDocument(entries) {
			return unzip(entries, folder)
		}
	}
	if strings.HasPrefix(start, "\x1f\x8b\x08") {
		inflated, err := gzip.NewReader(content)
		if err != nil {
			return Totals{}, err
		}
		content, plainName = bufio.NewReader(inflated), strings.TrimSuffix(plainName, ".gz")
		if start, err = peek(content); err != nil {
			return Totals{}, err
		}
	}
	if len(start) == tarMagicEnd && strings.HasSuffix(start, "ustar") {
		return Untar(content, folder)
	}
	return unpack(folder, func(u *unpacker) error { return u.write(plainName, 0, content) })
}

const tarMagicEnd = 262 // bytes from the start

// peek returns the bytes that tell the format, or all of a shorter file.
func peek(content *bufio.Reader) (string, error) {
	start, err := content.Peek(tarMagicEnd)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return string(start), err
}

func unzip(entries *zip.Reader, folder string) (Totals, error) {
	return unpack(folder, func(u *unpacker) error {
		for _, entry := range entries.File {
			content, err := entry.Open()
			if err != nil {
				return fmt.Errorf("%s: %w", entry.Name, err)
			}
			if !strings.HasSuffix(entry.Name, "/") {
				err = u.write(entry.Name, entry.Mode(), content)
			}
			if err := errors.Join(err, content.Close()); err != nil {
				return err
			}
		}
		return nil
	})
}

type unpacker struct {
	Totals
	root *os.Root
}

func unpack(folder string, entries func(*unpacker) error) (Totals, error) {
	if err := os.MkdirAll(folder, 0o775); err != nil {
		return Totals{}, err
	}
	root, err := os.OpenRoot(folder)
	if err != nil {
		return Totals{}, err
	}
	defer root.Close()
	u := &unpacker{root: root}
	err = entries(u)
	return u.Totals, err
}

// write leaves a file whole or as it was.
func (u *unpacker) write(name string, mode fs.FileMode, content io.Reader) error {
	switch {
	case mode.IsDir():
		return nil
	case !mode.IsRegular():
		return fmt.Errorf("%s is a link or a device, not a plain file", name)
	case !filepath.IsLocal(name):
		return fmt.Errorf("%s lies outside the folder", name)
	}
	var size int64
	err := atomicfile.Writer{Disk: u.root}.Write(name, func(w io.Writer) (err error) {
		size, err = io.Copy(w, content)
		return err
	})
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	u.Files, u.Bytes = u.Files+1, u.Bytes+size
	return nil
}
