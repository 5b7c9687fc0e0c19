package fieldsurvey

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/terrafwi/terrafwi/internal/format/archive"
	"github.com/terrafwi/terrafwi/internal/format/seismic"
	"github.com/terrafwi/terrafwi/internal/format/strictfs"
)

var digitRuns = regexp.MustCompile(`\d+`)

// expand returns the files that a path or pattern names, with 9.dat before 10.dat.
func expand(fsys fs.FS, pattern string) ([]string, error) {
	pattern = path.Clean(filepath.ToSlash(pattern))
	if !strings.ContainsAny(pattern, "*?[") {
		return []string{pattern}, nil
	}
	names, err := strictfs.Glob(fsys, pattern)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", pattern, err)
	}
	// As in a shell, a pattern skips hidden files, such as the ._ files that macOS leaves on memory sticks.
	names = slices.DeleteFunc(names, func(name string) bool { return name != pattern && strings.HasPrefix(path.Base(name), ".") })
	if len(names) == 0 {
		return nil, fmt.Errorf("%s: no file matches the pattern (letter case counts)", pattern)
	}
	slices.SortStableFunc(names, naturalOrder)
	return names, nil
}

// naturalOrder puts 9.dat before 10.dat.
func naturalOrder(a, b string) int {
	padded := func(name string) string {
		return digitRuns.ReplaceAllStringFunc(name, func(digits string) string { return fmt.Sprintf("%020s", digits) })
	}
	return cmp.Compare(padded(a), padded(b))
}

// readFile also reaches into a zip, as if it were a folder.
func readFile(fsys fs.FS, name string) ([]byte, error) {
	file, err := fsys.Open(path.Clean(name))
	if errors.Is(err, fs.ErrInvalid) {
		return nil, fmt.Errorf("%s: the path must be relative to the inputs and stay inside them", name)
	}
	if end := strings.Index(strings.ToLower(name), ".zip/"); err != nil && !strictfs.IsFault(err) && end >= 0 {
		packed, err := readFile(fsys, name[:end+4])
		if err != nil {
			return nil, err
		}
		entries, err := archive.OpenZip(bytes.NewReader(packed), int64(len(packed)))
		if err == nil {
			file, err = entries.Open(path.Clean(name[end+5:]))
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
	} else if err != nil {
		return nil, err
	}
	data, err := seismic.ReadAll(name, file)
	return data, errors.Join(err, file.Close())
}

// stem returns a file's name without its folder, in either kind of path, and without its extension.
func stem(name string) string {
	base := path.Base(strings.ReplaceAll(name, `\`, "/"))
	return strings.TrimSuffix(base, path.Ext(base))
}
