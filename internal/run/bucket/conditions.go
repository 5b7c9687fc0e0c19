package bucket

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"
	"time"

	"cloud.google.com/go/storage"
	"github.com/Azure/azure-sdk-for-go/sdk/azcore"
	"github.com/Azure/azure-sdk-for-go/sdk/storage/azblob"
	azureblob "github.com/Azure/azure-sdk-for-go/sdk/storage/azblob/blob"
	"github.com/aws/aws-sdk-go-v2/feature/s3/transfermanager"
)

// condition is what must be under a name for a write to take effect: anything, nothing, or one version.
type condition struct {
	absent     bool
	etag       string
	generation int64 // Google's, which goes by no ETag
}

var always, ifAbsent = condition{}, condition{absent: true}

// require puts a version in the SDK's request, since the library itself offers only absence.
func (when condition) require(as func(any) bool) error {
	var (
		s3     *transfermanager.UploadObjectInput
		google **storage.ObjectHandle
		azure  *azblob.UploadStreamOptions
	)
	switch {
	case when.etag == "":
	case as(&s3):
		s3.IfMatch = &when.etag
	case as(&google):
		*google = (*google).If(storage.Conditions{GenerationMatch: when.generation})
	case as(&azure):
		azure.AccessConditions = &azblob.AccessConditions{ModifiedAccessConditions: &azureblob.ModifiedAccessConditions{IfMatch: new(azcore.ETag(when.etag))}}
	}
	return nil
}

// version is ifAbsent if there is no such object.
func (c *Client) version(name string) (version condition, err error) {
	err = c.try(name, func(ctx context.Context) error {
		about, err := c.objects.Attributes(ctx, c.prefix+name)
		if err == nil {
			var google storage.ObjectAttrs
			about.As(&google)
			version = condition{etag: about.ETag, generation: google.Generation}
		}
		return err
	})
	if errors.Is(err, fs.ErrNotExist) {
		return ifAbsent, nil
	}
	return version, err
}

// replace writes an object unless it has changed since it was seen. No run's files rest on this, only their plain copies.
// So if a store refuses the version that it still has, less is asked: Ceph wants its ETag without quotes, and others match none.
func (c *Client) replace(name string, seen condition, content func(io.Writer) error) error {
	bare := seen
	bare.etag = strings.Trim(seen.etag, `"`)
	for _, when := range []condition{seen, bare} {
		if _, err := c.write(name, when, content); seen.absent || !errors.Is(err, errConditionFailed) && !errors.Is(err, ErrRefused) {
			return err
		}
		if now, err := c.version(name); err != nil {
			return err
		} else if now != seen {
			return errConditionFailed
		}
	}
	return c.Put(name, content)
}

// keyInterval is the least time between two writes of one name that every store allows.
var keyInterval = time.Second

// checkConditions refuses a store that would let a stale attempt overwrite a newer one, or would let none write.
func (c *Client) checkConditions() error {
	content := func(w io.Writer) error { _, err := io.WriteString(w, "tests conditional writes\n"); return err }
	unfit := fmt.Errorf("%w: %s: the store does not honour If-None-Match on writes, which keeps two attempts apart; "+
		"for Google's store use a gs:// URL, or else use another store or a volume", ErrRefused, c.URL(""))

	fresh := objectsFolder + rand.Text()
	if _, err := c.write(fresh, ifAbsent, content); errors.Is(err, errConditionFailed) { // unless an answer was lost, nothing is there
		if now, err := c.version(fresh); err != nil || now.absent {
			return cmp.Or(err, unfit)
		}
	} else if errors.Is(err, ErrRefused) { // is it the write, or the condition?
		return cmp.Or(c.Put(fresh, content), unfit)
	} else if err != nil {
		return err
	}

	_, err := c.write(probeName, ifAbsent, content)
	if err == nil { // the folder is new
		time.Sleep(keyInterval)
		_, err = c.write(probeName, ifAbsent, content)
	}
	if errors.Is(err, errConditionFailed) {
		return nil
	}
	return cmp.Or(err, unfit)
}
