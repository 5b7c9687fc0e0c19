package fieldsurvey

import (
	"fmt"
	"path"
	"slices"
	"strings"
)

// mostNamesListed keeps an error about a long line's shots to a few lines.
const mostNamesListed = 60

// dropShots moves the shots of the given names to LeftOut. A file's name stands for every shot that it has a record in.
func (s *Survey) dropShots(names []string, log *warnings) error {
	all := slices.Concat(s.Shots, s.LeftOut)
	dropped := map[string]bool{}
	for _, name := range names {
		found, err := shotsCalled(name, all)
		if err != nil {
			return fmt.Errorf("dropShots (--drop-shots): %w", err)
		}
		for _, shot := range found {
			dropped[shot.Name] = true
		}
	}
	var kept []Shot
	for _, shot := range s.Shots {
		if !dropped[shot.Name] {
			kept = append(kept, shot)
			continue
		}
		s.LeftOut = append(s.LeftOut, shot)
		log.add("", "%s is left out, as dropShots (--drop-shots) asks", shot.label())
	}
	if kept == nil {
		return fmt.Errorf("dropShots (--drop-shots) leaves no shot: keep one of %s", labels(s.Shots))
	}
	s.Shots = kept
	return nil
}

// shotsCalled goes by the shots' own names, or else by their files' paths, or else by the ends of those.
func shotsCalled(name string, shots []Shot) ([]Shot, error) {
	name = strings.TrimSpace(name)
	if k := slices.IndexFunc(shots, func(s Shot) bool { return strings.EqualFold(s.Name, name) }); k >= 0 {
		return shots[k : k+1], nil
	}
	wanted := path.Clean(strings.ReplaceAll(name, `\`, "/"))
	var files []string
	for _, shot := range shots {
		for _, file := range shot.Files {
			if strings.HasSuffix("/"+file, "/"+wanted) || strings.HasSuffix(wanted, "/"+file) {
				files = append(files, file)
			}
		}
	}
	files = slices.Compact(slices.Sorted(slices.Values(files)))
	switch {
	case slices.Contains(files, wanted):
		files = []string{wanted}
	case len(files) == 0:
		return nil, fmt.Errorf("no shot or file is called %q: the shots are %s", name, labels(shots))
	case len(files) > 1:
		return nil, fmt.Errorf("%q could be any of %s: give its folder too", name, shortList(files, mostNamesListed))
	}
	return slices.DeleteFunc(slices.Clone(shots), func(s Shot) bool { return !slices.Contains(s.Files, files[0]) }), nil
}

// label is a shot's name, with its files.
func (s *Shot) label() string {
	return fmt.Sprintf("%s (%s)", s.Name, FileList(s.Files))
}

func labels(shots []Shot) string {
	var all []string
	for _, shot := range shots {
		all = append(all, shot.label())
	}
	return shortList(all, mostNamesListed)
}
