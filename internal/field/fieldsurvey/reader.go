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

	"github.com/terrafwi/terrafwi/internal/format/archive"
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
var documents = regexp.MustCompile(`(?i)\.(ya?ml|json|html?|md|pdf|jpe?g|png|heic|docx?|xls|xml|kml)$`)

// IsWorkbook goes by a file's name. A folder's workbooks are most often notes, so they are read only if its other files do not suffice.
func IsWorkbook(name string) bool { return strings.EqualFold(path.Ext(name), ".xlsx") }

// namedFile is a file of whole records, or one shot gathered from the files of nodes.
type namedFile struct {
	*seismic.File
	name     string
	stations int // in the whole survey, if they are nodes

	times *shotTimes // by which it was cut from continuous records, if it was
	timed int        // its place among them
}

// reader reads all of a survey's files. It does so again if the records show that the shots' times are wrong.
type reader struct {
	fsys       fs.FS
	tables     []string     // that the options name, which may lie among the records
	times      []*shotTimes // by group; nil for one without
	passedOver []string     // see Survey

	// Of the current reading:
	seen    map[string]bool
	samples int
	log     *warnings

	// Of the current group:
	options seismic.Options
	files   []namedFile
	nodes   nodes
}

func newReader(fsys fs.FS, options Options, toMap projection) (*reader, error) {
	r := &reader{fsys: fsys, times: make([]*shotTimes, len(options.Records))}
	r.tables = []string{options.Geometry.Table, options.Geometry.Receivers, options.Geometry.Shots}
	if options.Topography != nil {
		r.tables = append(r.tables, options.Topography.File)
	}
	for k, group := range options.Records {
		err := group.validate()
		if err != nil {
			return nil, fmt.Errorf("records[%d]: %w", k, err)
		} else if group.ShotTimes == "" {
			continue
		}
		r.tables = append(r.tables, group.ShotTimes)
		if r.times[k], err = readShotTimes(fsys, group, toMap); err != nil {
			return nil, err
		}
	}
	return r, nil
}

func (r *reader) isTable(name string) bool {
	return slices.ContainsFunc(r.tables, func(table string) bool { return table != "" && path.Clean(table) == name })
}

func (r *reader) read(group Records, times *shotTimes) ([]namedFile, error) {
	r.options, r.files, r.nodes = seismic.Options{SampleFormat: group.SampleFormat}, nil, nodes{times: times}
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
	if r.passOverColumns(group); len(r.files)+r.nodes.files == 0 {
		return nil, fmt.Errorf("%s: this is named both as records and as a table", group.Files[0])
	} else if r.nodes.times != nil && len(r.files) > 0 {
		return nil, fmt.Errorf("%s: shotTimes cuts only records that know the time of day, such as MiniSEED and SAC", r.files[0].name)
	}
	shots, err := r.nodes.shots(r.log)
	return append(r.files, shots...), err
}

// passOverColumns takes columns of numbers that have no times for some table of the crew's, if they lie among an instrument's files.
func (r *reader) passOverColumns(group Records) {
	untimed := func(f namedFile) bool { return f.Format == seismic.Columns && f.Traces[0].Interval == 0 }
	if group.SampleInterval > 0 || r.nodes.files == 0 && !slices.ContainsFunc(r.files, func(f namedFile) bool { return f.ByteOrder != "" }) {
		return
	}
	for _, f := range r.files {
		if untimed(f) {
			r.passOver(f.name)
		}
	}
	r.files = slices.DeleteFunc(r.files, untimed)
}

func (r *reader) passOver(name string) {
	r.log.add(name, "passed over, for holding no records")
	r.passedOver = append(r.passedOver, name)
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
	for _, workbooks := range []bool{false, true} {
		for k, needed := 0, r.nodes.files+len(r.files) == before; needed && err == nil && k < len(names); k++ {
			if IsWorkbook(names[k]) == workbooks {
				err = r.readOne(fsys, names[k], path.Join(prefix, names[k]), true)
			}
		}
	}
	if err == nil && r.nodes.files+len(r.files) == before {
		return fmt.Errorf("%s: none of its %d files holds records; solver inspect says why of each", path.Join(prefix, folder), len(names))
	}
	return err
}

// readOne reads a file or a zip. One that was found in a folder may be something else, such as the crew's notes.
func (r *reader) readOne(fsys fs.FS, location, name string, found bool) error {
	if r.isTable(name) {
		return nil
	} else if r.seen[name] {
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
		r.passOver(name)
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
	entries, err := archive.OpenZip(bytes.NewReader(data), int64(len(data)))
	if err != nil || archive.IsDocument(entries) || slices.ContainsFunc(entries.File, func(f *zip.File) bool { return strings.HasSuffix(f.Name, ".npy") }) {
		return nil
	}
	return entries
}
