// Package bucket keeps a run's folder, and reads its inputs, in an S3-compatible store, in Google Cloud Storage or in Azure's blobs.
package bucket

import (
	"context"
	"errors"
	"regexp"
	"strings"
	"time"

	"gocloud.dev/blob"
)

// openers are by a URL's scheme. None sends a request. The library's own are not used, since they ask the machine's
// metadata service for credentials, and a node's role is not a run's to use unasked.
var openers = map[string]func(ctx context.Context, bucket string, access Access) (*blob.Bucket, error){
	"s3": openS3, "gs": openGoogle, "azblob": openAzure,
}

// IsURL reports whether a location is in a bucket, and not on a disk.
func IsURL(location string) bool {
	scheme, _, found := strings.Cut(location, "://")
	return found && openers[scheme] != nil
}

func split(location string) (scheme, bucket, prefix string) {
	scheme, rest, _ := strings.Cut(location, "://")
	bucket, prefix, _ = strings.Cut(rest, "/")
	return scheme, bucket, prefix
}

// Join adds a relative path to a bucket's URL. It stays within the bucket.
func Join(location, relative string) string {
	scheme, bucket, prefix := split(location)
	return strings.TrimSuffix(scheme+"://"+bucket+cleanPath(prefix+"/"+relative), "/")
}

// Client reaches the objects below one prefix.
type Client struct {
	objects *blob.Bucket
	root    string // the bucket's URL
	prefix  string // empty, or ends in a slash

	stopped  context.Context // ends the waiting for a store that is down
	requests context.Context // ends a little later, so that a run that is told to stop can still say so
	waiting  func(error)     // if set, an outage is waited out; it gets the cause, and nil at the end
}

const lastWords = 2 * time.Second

var bucketName = regexp.MustCompile(`^[A-Za-z0-9][-A-Za-z0-9._]{1,254}$`)

// Connect takes the URL of a bucket, or of a prefix in one. It sends nothing yet. All requests end soon after the context does.
func Connect(ctx context.Context, location string, access Access) (*Client, error) {
	scheme, bucket, prefix := split(location)
	if !IsURL(location) || !bucketName.MatchString(bucket) || strings.ContainsAny(prefix, "?#") { // the URL may hold a secret
		return nil, errors.New("a bucket is given as s3://BUCKET/PREFIX, gs://BUCKET/PREFIX or azblob://CONTAINER/PREFIX, with credentials and any endpoint in the store's usual variables")
	}
	requests, cancel := context.WithCancel(context.WithoutCancel(ctx))
	context.AfterFunc(ctx, func() { time.AfterFunc(lastWords, cancel) })
	objects, err := openers[scheme](requests, bucket, access)
	if err != nil {
		return nil, err
	}
	prefix = strings.TrimPrefix(strings.TrimSuffix(cleanPath(prefix), "/")+"/", "/")
	return &Client{objects: objects, root: scheme + "://" + bucket, prefix: prefix, stopped: ctx, requests: requests}, nil
}

// URL is that of an object, or with "" of the prefix.
func (c *Client) URL(name string) string {
	return strings.TrimSuffix(c.root+"/"+c.prefix+name, "/")
}
