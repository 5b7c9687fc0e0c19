package fieldsurvey

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/terrafwi/terrafwi/internal/format/seismic"
	"github.com/terrafwi/terrafwi/internal/format/strictfs"
)

var digitRuns = regexp.MustCompile(`\d+`)

// expand returns the files that a path or pattern names, with 9.dat before 10.dat.
func expand(fsys fs.FS, pattern string) ([]string, error) {
	pattern = path.Clean(pattern)
	if !strings.ContainsAny(pattern, "*?[") {
		return []string{pattern}, nil
	}
	if literal, err := strictfs.Exists(fsys, pattern); literal { // a file's own name may hold those characters
		return []string{pattern}, nil
	} else if strictfs.IsFault(err) {
		return nil, err
	}
	names, err := strictfs.Glob(fsys, pattern)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", pattern, err)
	}
	// As in a shell, a pattern skips hidden files, such as the ._ files that macOS leaves on memory sticks.
	names = slices.DeleteFunc(names, func(name string) bool { return strings.HasPrefix(path.Base(name), ".") })
	if len(names) == 0 {
		return nil, fmt.Errorf("%s: no file matches the pattern (letter case counts)", pattern)
	}
	padded := func(name string) string {
		return digitRuns.ReplaceAllStringFunc(name, func(digits string) string { return fmt.Sprintf("%020s", digits) })
	}
	slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(padded(a), padded(b)) })
	return names, nil
}

func readFile(fsys fs.FS, name string) ([]byte, error) {
	file, err := fsys.Open(path.Clean(name))
	if errors.Is(err, fs.ErrInvalid) {
		return nil, fmt.Errorf("%s: the path must be relative to the inputs and stay inside them", name)
	}
	if err != nil {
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
