package archive

import (
	"archive/zip"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// OpenZip reads a zip's list of files. Windows tools write names with backslashes, or in the format's original code page.
// Here all have slashes, and are in UTF-8.
func OpenZip(file io.ReaderAt, size int64) (*zip.Reader, error) {
	entries, err := zip.NewReader(file, size)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries.File {
		if !utf8.ValidString(entry.Name) {
			entry.Name, _ = charmap.CodePage437.NewDecoder().String(entry.Name) // every byte has a meaning
		}
		entry.Name = strings.ReplaceAll(entry.Name, `\`, "/")
	}
	return entries, nil
}

// IsDocument reports whether a zip is the inside of a workbook or the like, and so is meant to stay whole.
func IsDocument(entries *zip.Reader) bool {
	return slices.ContainsFunc(entries.File, func(f *zip.File) bool { return f.Name == "[Content_Types].xml" || f.Name == "mimetype" })
}
