package bucket

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"strings"

	"gocloud.dev/blob"
)

const (
	mostObjects = 200_000 // below one prefix
	mostParts   = 10_000  // of an upload: S3's limit
)

// partSize is in bytes, unless that would make too many parts. An upload holds a few parts in memory.
var partSize int64 = 8 << 20

// spool is a temporary file. An object passes through one, so that a transfer can start again and takes little memory.
type spool struct{ *os.File }

func newSpool() (spool, error) {
	file, err := os.CreateTemp("", "terrafwi-")
	if err == nil {
		_ = os.Remove(file.Name()) // where an open file may go, a kill then leaves nothing
	}
	return spool{file}, err
}

// Close also removes the file.
func (s spool) Close() error {
	defer os.Remove(s.Name())
	return s.File.Close()
}

// Put stores a plain object.
func (c *Client) Put(name string, content func(io.Writer) error) error {
	_, err := c.write(name, always, content)
	return err
}

func (c *Client) write(name string, when condition, content func(io.Writer) error) (size int64, err error) {
	file, err := newSpool()
	if err != nil {
		return 0, err
	}
	defer file.Close()
	buffered := bufio.NewWriter(file)
	if err := content(buffered); err != nil {
		return 0, err
	} else if err := buffered.Flush(); err != nil {
		return 0, err
	} else if size, err = file.Seek(0, io.SeekCurrent); err != nil {
		return 0, err
	}
	options := blob.WriterOptions{
		ContentType: "application/octet-stream", IfNotExist: when.absent, BeforeWrite: when.require,
		BufferSize: int(max(min(size, partSize), size/mostParts) + 1), MaxConcurrency: 2,
	}
	if strings.HasSuffix(name, ".html") {
		options.ContentType = "text/html; charset=utf-8"
	}
	err = c.try(name, func(ctx context.Context) error {
		return c.objects.Upload(ctx, c.prefix+name, io.NewSectionReader(file, 0, size), &options)
	})
	if errors.Is(err, fs.ErrNotExist) && when.etag != "" { // S3's answer if the object to match has gone
		err = errConditionFailed
	}
	return size, c.blameBucket(err)
}

// blameBucket is for a request that needs no object to exist. Google's 404 does not say what is missing.
func (c *Client) blameBucket(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%w: %s: there is no such bucket", ErrRefused, c.root)
	}
	return err
}

// read downloads an object. The caller closes the file.
func (c *Client) read(name string) (file spool, err error) {
	if file, err = newSpool(); err != nil {
		return file, err
	}
	err = c.try(name, func(ctx context.Context) error {
		body, err := c.objects.NewReader(ctx, c.prefix+name, nil)
		if err != nil {
			return err
		}
		defer body.Close()
		size, err := io.Copy(io.NewOffsetWriter(file, 0), body)
		if _, ofDisk := errors.AsType[*fs.PathError](err); err != nil && !ofDisk {
			return errBrokeOff
		}
		return errors.Join(err, file.Truncate(size))
	})
	if err != nil {
		_ = file.Close()
	}
	return file, err
}

// discard deletes objects until one fails, and returns the rest. They only take space, at most until the folder is next taken.
func (c *Client) discard(names ...string) (rest []string) {
	for k, name := range names {
		if err := explain(c.objects.Delete(c.requests, c.prefix+name), name); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return names[k:]
		}
	}
	return nil
}

// list gives the objects whose names start so, by name.
func (c *Client) list(start string) (map[string]object, error) {
	objects := map[string]object{}
	for token := blob.FirstPageToken; len(token) > 0; {
		err := c.try(start, func(ctx context.Context) error {
			page, next, err := c.objects.ListPage(ctx, token, 1000, &blob.ListOptions{Prefix: c.prefix + start})
			if err != nil {
				return err
			}
			for _, entry := range page {
				// A folder may be marked by an object that comes before its files: with a slash at its end, or on Azure without.
				if name := strings.TrimPrefix(entry.Key, c.prefix); fs.ValidPath(name) {
					objects[name] = object{name, entry.Size}
					if folder := path.Dir(name); objects[folder].Size == 0 {
						delete(objects, folder)
					}
				}
			}
			token = next
			return nil
		})
		if err != nil {
			return nil, c.blameBucket(err)
		} else if len(objects) > mostObjects {
			return nil, fmt.Errorf("%w: %s has over %d objects; name a folder within it", ErrRefused, c.URL(start), mostObjects)
		}
	}
	return objects, nil
}
