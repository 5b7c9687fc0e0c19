package bucket

import (
	"bufio"
	"context"
	"crypto/md5"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/s3"
)

const (
	largestObject = 5 << 30 // bytes: S3's limit on one upload
	mostObjects   = 200_000 // below one prefix
)

var errBrokeOff = errors.New("a download broke off")

// spool is a temporary file. An object passes through one, so that a transfer can start again and takes no memory.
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

// condition is the version, as an ETag, that an object must have to be replaced.
type condition string

const (
	always   condition = "any"
	ifAbsent condition = ""
)

// Put stores a plain object.
func (c *Client) Put(name string, content func(io.Writer) error) error {
	_, _, err := c.write(name, always, content)
	return err
}

func (c *Client) write(name string, when condition, content func(io.Writer) error) (version condition, size int64, err error) {
	file, err := newSpool()
	if err != nil {
		return "", 0, err
	}
	defer file.Close()
	sum := md5.New()
	buffered := bufio.NewWriter(io.MultiWriter(file, sum))
	if err := content(buffered); err != nil {
		return "", 0, err
	} else if err := buffered.Flush(); err != nil {
		return "", 0, err
	}
	if size, err = file.Seek(0, io.SeekCurrent); err != nil {
		return "", 0, err
	} else if size > largestObject {
		return "", 0, fmt.Errorf("%w: a file of %d MiB is over the %d MiB that an object may have; use a volume", ErrRefused, size>>20, largestObject>>20)
	}
	err = c.try(name, func(ctx context.Context) error {
		input := &s3.PutObjectInput{
			Bucket: &c.bucket, Key: new(c.prefix + name), Body: io.NewSectionReader(file, 0, size), ContentLength: &size,
			ContentMD5: new(base64.StdEncoding.EncodeToString(sum.Sum(nil))),
		}
		if strings.HasSuffix(name, ".html") {
			input.ContentType = new("text/html; charset=utf-8")
		}
		if when == ifAbsent {
			input.IfNoneMatch = new("*")
		} else if when != always {
			input.IfMatch = new(string(when))
		}
		answer, err := c.api.PutObject(ctx, input)
		if err == nil {
			version = condition(aws.ToString(answer.ETag))
		}
		return err
	})
	if errors.Is(err, fs.ErrNotExist) { // S3's answer if the object to match has gone
		err = errConditionFailed
	}
	return version, size, err
}

// read downloads an object. The caller closes the file.
func (c *Client) read(name string) (file spool, version condition, err error) {
	if file, err = newSpool(); err != nil {
		return file, "", err
	}
	err = c.try(name, func(ctx context.Context) error {
		answer, err := c.api.GetObject(ctx, &s3.GetObjectInput{Bucket: &c.bucket, Key: new(c.prefix + name)})
		if err != nil {
			return err
		}
		defer answer.Body.Close()
		version = condition(aws.ToString(answer.ETag))
		size, err := io.Copy(io.NewOffsetWriter(file, 0), answer.Body)
		if _, ofDisk := errors.AsType[*fs.PathError](err); err != nil && !ofDisk {
			return errBrokeOff
		}
		return errors.Join(err, file.Truncate(size))
	})
	if err != nil {
		_ = file.Close()
	}
	return file, version, err
}

// version is ifAbsent if there is no such object.
func (c *Client) version(name string) (version condition, err error) {
	err = c.try(name, func(ctx context.Context) error {
		answer, err := c.api.HeadObject(ctx, &s3.HeadObjectInput{Bucket: &c.bucket, Key: new(c.prefix + name)})
		if err == nil {
			version = condition(aws.ToString(answer.ETag))
		}
		return err
	})
	if errors.Is(err, fs.ErrNotExist) {
		return ifAbsent, nil
	}
	return version, err
}

// discard tries once. What it fails to delete only takes space, until the folder is next taken.
func (c *Client) discard(name string) {
	_, _ = c.api.DeleteObject(c.requests, &s3.DeleteObjectInput{Bucket: &c.bucket, Key: new(c.prefix + name)})
}

// list gives the objects whose names start so, by name.
func (c *Client) list(start string) (map[string]object, error) {
	objects := map[string]object{}
	pages := s3.NewListObjectsV2Paginator(c.api, &s3.ListObjectsV2Input{Bucket: &c.bucket, Prefix: new(c.prefix + start)})
	for pages.HasMorePages() {
		err := c.try(start, func(ctx context.Context) error {
			page, err := pages.NextPage(ctx)
			for k := 0; err == nil && k < len(page.Contents); k++ {
				// Consoles mark a folder with an object whose name ends in a slash.
				if name := strings.TrimPrefix(aws.ToString(page.Contents[k].Key), c.prefix); fs.ValidPath(name) {
					objects[name] = object{name, aws.ToInt64(page.Contents[k].Size)}
				}
			}
			return err
		})
		if err != nil {
			return nil, err
		} else if len(objects) > mostObjects {
			return nil, fmt.Errorf("%w: %s has over %d objects; name a folder within it", ErrRefused, c.URL(start), mostObjects)
		}
	}
	return objects, nil
}
