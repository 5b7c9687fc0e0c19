package bucket

import (
	"errors"
	"io"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"
	"time"
)

// object holds a file.
type object struct {
	Name string `json:"object"`
	Size int64  `json:"size"`
}

// tree shows objects as a file system.
type tree struct {
	client *Client
	files  map[string]object
}

// Files is a file system of the plain objects, as they are listed now.
func (c *Client) Files() (fs.FS, error) {
	files, err := c.list("")
	return tree{c, files}, err
}

// cleanPath starts with a slash, and has no dots for names.
func cleanPath(name string) string { return path.Clean("/" + name) }

// Stat takes names as a spec may give them, such as ./records.
func (t tree) Stat(name string) (fs.FileInfo, error) {
	if name = path.Clean(name); !fs.ValidPath(name) {
		return nil, &fs.PathError{Op: "open", Path: name, Err: errors.New("the path leads out of the bucket's folder")}
	}
	if file, found := t.files[name]; found {
		return info{path.Base(name), file.Size, 0o444}, nil
	}
	if name != "." && len(t.entries(name)) == 0 {
		return nil, &fs.PathError{Op: "open", Path: t.client.URL(name), Err: fs.ErrNotExist}
	}
	return info{path.Base(name), 0, fs.ModeDir | 0o555}, nil
}

func (t tree) entries(folder string) (entries []fs.DirEntry) {
	start, within := strings.TrimPrefix(folder+"/", "./"), map[string]info{}
	for name, file := range t.files {
		if rest, below := strings.CutPrefix(name, start); !below {
			continue
		} else if first, _, deeper := strings.Cut(rest, "/"); deeper {
			within[first] = info{first, 0, fs.ModeDir | 0o555}
		} else {
			within[first] = info{first, file.Size, 0o444}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(within)) {
		entries = append(entries, fs.FileInfoToDirEntry(within[name]))
	}
	return entries
}

// Open downloads a file whole.
func (t tree) Open(name string) (fs.File, error) {
	about, err := t.Stat(name)
	if err != nil {
		return nil, err
	} else if about.IsDir() {
		return &openFolder{about, t.entries(path.Clean(name))}, nil
	}
	file, err := t.client.read(t.files[path.Clean(name)].Name)
	if err != nil {
		return nil, err
	}
	return openFile{file, about}, nil
}

type openFile struct {
	spool
	about fs.FileInfo
}

func (f openFile) Stat() (fs.FileInfo, error) { return f.about, nil }

type openFolder struct {
	about  fs.FileInfo
	unread []fs.DirEntry
}

func (f *openFolder) Stat() (fs.FileInfo, error) { return f.about, nil }
func (f *openFolder) Close() error               { return nil }

func (f *openFolder) Read([]byte) (int, error) {
	return 0, &fs.PathError{Op: "read", Path: f.about.Name(), Err: errors.New("is a directory")}
}

func (f *openFolder) ReadDir(count int) (entries []fs.DirEntry, err error) {
	if count > 0 && len(f.unread) == 0 {
		return nil, io.EOF
	} else if count <= 0 || count > len(f.unread) {
		count = len(f.unread)
	}
	entries, f.unread = f.unread[:count], f.unread[count:]
	return entries, nil
}

type info struct {
	name string
	size int64
	mode fs.FileMode
}

func (i info) Name() string       { return i.name }
func (i info) Size() int64        { return i.size }
func (i info) Mode() fs.FileMode  { return i.mode }
func (i info) IsDir() bool        { return i.mode.IsDir() }
func (i info) ModTime() time.Time { return time.Time{} }
func (i info) Sys() any           { return nil }
