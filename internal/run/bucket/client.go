// Package bucket keeps a run's folder, and reads its inputs, in an S3-compatible bucket.
package bucket

import (
	"context"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"os"
	"regexp"
	"strings"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	awshttp "github.com/aws/aws-sdk-go-v2/aws/transport/http"
	"github.com/aws/aws-sdk-go-v2/config"
	"github.com/aws/aws-sdk-go-v2/credentials"
	"github.com/aws/aws-sdk-go-v2/feature/ec2/imds"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/smithy-go/logging"
)

const scheme = "s3://"

// IsURL reports whether a location is in a bucket, and not on a disk.
func IsURL(location string) bool { return strings.HasPrefix(location, scheme) }

// Join adds a relative path to a bucket's URL. It stays within the bucket.
func Join(location, relative string) string {
	name, prefix, _ := strings.Cut(strings.TrimPrefix(location, scheme), "/")
	return strings.TrimSuffix(scheme+name+cleanPath(prefix+"/"+relative), "/")
}

// Access says how to reach a store. What it leaves out comes from the AWS_* variables and the files in ~/.aws.
type Access struct {
	Endpoint, Region               string
	KeyID, SecretKey, SessionToken string
	Authority                      []byte // PEM, trusted beside the system's
}

// Client reaches the objects below one prefix.
type Client struct {
	api            *s3.Client
	bucket, prefix string // the prefix is empty, or ends in a slash

	stopped  context.Context // ends the waiting for a store that is down
	requests context.Context // ends a little later, so that a run that is told to stop can still say so
	waiting  func(error)     // if set, an outage is waited out; it gets the cause, and nil at the end
}

// stallTimeout is how long a connection may carry nothing.
var stallTimeout = 30 * time.Second

const lastWords = 2 * time.Second

var bucketName = regexp.MustCompile(`^[A-Za-z0-9][-A-Za-z0-9._]{1,254}$`)

// Connect takes s3://BUCKET or s3://BUCKET/PREFIX. It sends nothing yet. All requests end soon after the context does.
func Connect(ctx context.Context, location string, access Access) (*Client, error) {
	name, prefix, _ := strings.Cut(strings.TrimPrefix(location, scheme), "/")
	if !IsURL(location) || !bucketName.MatchString(name) || strings.ContainsAny(prefix, "?#") {
		return nil, errors.New("a bucket is given as s3://BUCKET/PREFIX, with credentials and any endpoint in the AWS_* variables") // the URL may hold a secret
	}
	settings, err := access.load(ctx)
	if err != nil {
		return nil, fmt.Errorf("the AWS settings: %w", err)
	}
	c := &Client{bucket: name, prefix: strings.TrimPrefix(strings.TrimSuffix(cleanPath(prefix), "/")+"/", "/"), stopped: ctx}
	c.api = s3.NewFromConfig(settings, func(o *s3.Options) {
		if access.Endpoint != "" {
			o.BaseEndpoint = &access.Endpoint
		}
		if o.UsePathStyle = o.BaseEndpoint != nil; o.UsePathStyle {
			err = checkEndpoint(*o.BaseEndpoint)
		}
		// Several stores lack the newer checksums. Uploads carry an MD5 instead.
		o.RequestChecksumCalculation, o.ResponseChecksumValidation = aws.RequestChecksumCalculationWhenRequired, aws.ResponseChecksumValidationWhenRequired
		o.Retryer, o.Logger = aws.NopRetryer{}, logging.Nop{}
	})
	requests, cancel := context.WithCancel(context.WithoutCancel(ctx))
	context.AfterFunc(ctx, func() { time.AfterFunc(lastWords, cancel) })
	c.requests = requests
	return c, err
}

func checkEndpoint(endpoint string) error {
	if u, err := url.Parse(endpoint); err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Host == "" || u.User != nil || u.RawQuery != "" {
		return errors.New("the store's endpoint, as in AWS_ENDPOINT_URL, must be https://HOST or http://HOST, with any port and no credentials")
	}
	return nil
}

func (a Access) load(ctx context.Context) (aws.Config, error) {
	client := awshttp.NewBuildableClient().WithTransportOptions(func(t *http.Transport) {
		t.DialContext = func(ctx context.Context, network, address string) (net.Conn, error) {
			conn, err := (&net.Dialer{Timeout: stallTimeout / 3}).DialContext(ctx, network, address)
			if err != nil {
				return nil, err
			}
			return impatient{conn}, nil
		}
		if a.Authority != nil {
			if t.TLSClientConfig.RootCAs, _ = x509.SystemCertPool(); t.TLSClientConfig.RootCAs == nil {
				t.TLSClientConfig.RootCAs = x509.NewCertPool()
			}
			t.TLSClientConfig.RootCAs.AppendCertsFromPEM(a.Authority)
		}
	})
	options := []func(*config.LoadOptions) error{config.WithHTTPClient(client), config.WithRegion(a.Region), config.WithDefaultRegion("us-east-1")}
	if !strings.EqualFold(os.Getenv("AWS_EC2_METADATA_DISABLED"), "false") { // a node's own role is not a run's to use unasked
		options = append(options, config.WithEC2IMDSClientEnableState(imds.ClientDisabled))
	}
	if a.KeyID != "" {
		options = append(options, config.WithCredentialsProvider(credentials.NewStaticCredentialsProvider(a.KeyID, a.SecretKey, a.SessionToken)))
	}
	return config.LoadDefaultConfig(ctx, options...)
}

// impatient is a connection that fails when nothing has passed either way for stallTimeout.
type impatient struct{ net.Conn }

func (c impatient) Read(data []byte) (int, error) {
	_ = c.SetDeadline(time.Now().Add(stallTimeout)) // a closed connection fails below
	return c.Conn.Read(data)
}

func (c impatient) Write(data []byte) (int, error) {
	_ = c.SetDeadline(time.Now().Add(stallTimeout))
	return c.Conn.Write(data)
}

// URL is that of an object, or with "" of the prefix.
func (c *Client) URL(name string) string {
	return strings.TrimSuffix(scheme+c.bucket+"/"+c.prefix+name, "/")
}
