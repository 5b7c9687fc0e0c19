package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/field/draft"
	"github.com/terrafwi/terrafwi/internal/format/strictfs"
	"github.com/terrafwi/terrafwi/internal/spec"
)

// Job is a run that is to go to a cluster, with the local files that it reads.
type Job struct {
	Run      *v1alpha1.InversionRun
	Spec     string // its file; empty if it was drafted from the records
	Dir      string
	Files    []string // within Dir, sorted; none if the spec has inputs of its own
	Warnings []string
}

// JobFlags gives a command the flags with which solver run describes records. The result reads a spec or a folder.
func JobFlags(command *cobra.Command) (read func(specOrFolder string) (Job, error)) {
	var c draft.Choices
	recordFlags(command, &c)
	fitFlags(command, &c)
	return func(given string) (job Job, err error) {
		if given, err = filepath.Abs(given); err != nil {
			return job, err
		}
		if job.Spec, err = specAt(given, !reflect.ValueOf(c).IsZero()); err != nil {
			return job, err
		}
		var m manifest
		if job.Spec != "" {
			m, err = readSpec(job.Spec)
		} else {
			c.Name, c.Files = nameAfter(given), []string{given}
			_, m, err = propose(c, given)
		}
		if err != nil {
			return job, err
		}
		job.Run, job.Dir, job.Warnings = m.run, m.dir, m.warnings
		job.Files, err = filesOf(m)
		return job, err
	}
}

// specAt is the spec that a path names or that a folder holds. It is empty if one must be drafted.
func specAt(given string, hasFlags bool) (string, error) {
	switch info, err := os.Stat(given); {
	case err != nil:
		return "", err
	case !info.IsDir() && (hasFlags || !specFile.MatchString(given)):
		return "", fmt.Errorf("%s: give a folder of records with their flags, or a spec without", given)
	case !info.IsDir():
		return given, nil
	case hasFlags:
		return "", nil
	}
	specs, err := strictfs.Glob(os.DirFS(given), "[^.]*.y*ml")
	if len(specs) == 0 {
		return "", err
	} else if len(specs) > 1 {
		return "", fmt.Errorf("%s holds %s: name one of them", given, strings.Join(specs, " and "))
	}
	return filepath.Join(given, specs[0]), nil
}

// filesOf reads a run's files as its pod will, and lists them.
func filesOf(m manifest) ([]string, error) {
	if _, field, err := spec.ConvertWithoutFiles(m.run); err != nil || field == "" || m.run.Spec.Inputs != nil {
		return nil, err
	}
	inputs := &listedFS{dir: m.dir, opened: map[string]bool{}}
	fetched := func(name string) fs.FS { return strictfs.Anywhere(filepath.Join("runs", name)) }
	_, err := spec.Convert(m.run, spec.Files{Inputs: inputs, FromRun: fetched})
	return slices.Sorted(maps.Keys(inputs.opened)), err
}

// listedFS is a folder that notes which files are opened.
type listedFS struct {
	dir    string
	lock   sync.Mutex
	opened map[string]bool
}

func (l *listedFS) Open(name string) (fs.File, error) {
	file, err := strictfs.Anywhere(l.dir).Open(name)
	if err != nil {
		return nil, err
	}
	if info, err := file.Stat(); err != nil {
		return nil, errors.Join(err, file.Close())
	} else if !info.IsDir() {
		l.lock.Lock()
		defer l.lock.Unlock()
		l.opened[path.Clean(name)] = true
	}
	return file, nil
}
