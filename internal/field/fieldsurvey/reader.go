package fieldsurvey

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/terrafwi/terrafwi/internal/format/seismic"
	"github.com/terrafwi/terrafwi/internal/format/strictfs"
	"github.com/terrafwi/terrafwi/internal/run/filename"
)

// Limits on a folder or a zip, checked before its files are read.
const (
	MaxFiles    = 1 << 17
	MaxUnpacked = 16 << 30 // bytes in a zip's files together
)

// documents are passed over without being read.
var documents = regexp.MustCompile(`(?i)\.(ya?ml|json|html?|md|pdf|jpe?g|png|heic|docx?|xlsx?|xml|kml)$`)

// namedFile is a file of whole records, or one shot gathered from the files of nodes.
type namedFile struct {
	*seismic.File
	name     string
	stations int  // in the whole survey, if they are nodes
	cut      bool // from continuous records
}

// reader reads all of a survey's files once.
type reader struct {
	fsys    fs.FS
	seen    map[string]bool
	samples int
	log     *warnings

	// Of the current group:
	options seismic.Options
	files   []namedFile
	nodes   nodes
}

func (r *reader) read(group Records) (_ []namedFile, err error) {
	r.options, r.files, r.nodes = seismic.Options{SampleFormat: group.SampleFormat}, nil, nodes{}
	if group.ShotTimes != "" {
		if r.nodes.times, err = readShotTimes(r.fsys, group); err != nil {
			return nil, err
		}
	}
	for _, pattern := range group.Files {
		names, err := expand(r.fsys, pattern)
		if err != nil {
			return nil, err
		}
		for _, name := range names {
			if info, statErr := fs.Stat(r.fsys, name); statErr == nil && info.IsDir() {
				err = r.readFolder(r.fsys, name, "")
			} else if err = statErr; !strictfs.IsFault(statErr) {
				err = r.readOne(r.fsys, name, name, false)
			}
			if err != nil {
				return nil, err
			}
		}
	}
	if r.nodes.times != nil && r.files != nil {
		return nil, fmt.Errorf("%s: shotTimes cuts only records that know the time of day, such as MiniSEED and SAC", r.files[0].name)
	}
	shots, err := r.nodes.shots(r.log)
	return append(r.files, shots...), err
}

// ListFolder gives the files in a folder and in those under it that may hold records or tables, with 9.dat before 10.dat.
func ListFolder(fsys fs.FS, folder string) (names []string, err error) {
	return listFolder(fsys, folder, "")
}

func listFolder(fsys fs.FS, folder, prefix string) (names []string, err error) {
	err = fs.WalkDir(fsys, folder, func(name string, entry fs.DirEntry, err error) error {
		hidden := name != folder && (strings.HasPrefix(path.Base(name), ".") || slices.Contains([]string{"__MACOSX", "lost+found"}, path.Base(name)))
		if err == nil && !hidden && name != folder && entry.IsDir() { // a run's folder may lie among its records
			hidden, err = strictfs.Exists(fsys, path.Join(name, filename.Heartbeat))
		}
		switch {
		case err != nil && !hidden:
			return err
		case len(names) > MaxFiles:
			return fmt.Errorf("%s: it holds over %d files", path.Join(prefix, folder), MaxFiles)
		case hidden && entry.IsDir():
			return fs.SkipDir
		case !hidden && !entry.IsDir() && !documents.MatchString(name):
			names = append(names, name)
		}
		return nil
	})
	slices.SortStableFunc(names, naturalOrder)
	return names, err
}

// readFolder takes the records in a folder and in those under it. Their names start with the prefix.
func (r *reader) readFolder(fsys fs.FS, folder, prefix string) error {
	names, err := listFolder(fsys, folder, prefix)
	before := r.nodes.files + len(r.files)
	for k := 0; err == nil && k < len(names); k++ {
		err = r.readOne(fsys, names[k], path.Join(prefix, names[k]), true)
	}
	if err == nil && r.nodes.files+len(r.files) == before {
		return fmt.Errorf("%s: none of its %d files holds records; solver inspect says why of each", path.Join(prefix, folder), len(names))
	}
	return err
}

// readOne reads a file or a zip. One that was found in a folder may be something else, such as the crew's notes.
func (r *reader) readOne(fsys fs.FS, location, name string, found bool) error {
	if r.seen[name] {
		return fmt.Errorf("%s: the file is listed twice", name)
	}
	r.seen[name] = true
	data, err := readFile(fsys, location)
	if err != nil {
		return err
	}
	if entries := openZip(data); entries != nil && location == name {
		var size uint64
		for _, entry := range entries.File {
			if size += min(entry.UncompressedSize64, MaxUnpacked+1); size > MaxUnpacked {
				return fmt.Errorf("%s: it unpacks to over the limit of %d GiB", name, MaxUnpacked>>30)
			}
		}
		return r.readFolder(entries, ".", name)
	}
	file, err := seismic.Read(name, data, r.options)
	if found && errors.Is(err, seismic.ErrNoRecords) {
		r.log.add(name, "passed over, for holding no records")
		r.log.passedOver = append(r.log.passedOver, name)
		return nil
	} else if err != nil {
		return err
	}
	if file.Traces[0].Node != nil {
		r.samples += r.nodes.add(name, file, r.log)
	} else {
		for _, trace := range file.Traces {
			r.samples += len(trace.Samples)
		}
		r.files = append(r.files, namedFile{File: file, name: name})
	}
	if r.samples > MaxSamples {
		return fmt.Errorf("%s: with this file the survey is over the limit of %d samples", name, MaxSamples)
	}
	return nil
}

// openZip is nil for anything else, and for the workbooks and arrays that are zips inside.
func openZip(data []byte) *zip.Reader {
	if !bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		return nil
	}
	entries, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil || slices.ContainsFunc(entries.File, func(f *zip.File) bool {
		return f.Name == "[Content_Types].xml" || f.Name == "mimetype" || strings.HasSuffix(f.Name, ".npy")
	}) {
		return nil
	}
	return entries
}
