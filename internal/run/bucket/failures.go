package bucket

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"net"
	"net/http"
	"net/url"
	"regexp"
	"time"

	"github.com/terrafwi/terrafwi/internal/format/strictfs"
)

var (
	// ErrUnavailable means that the store did not answer, or could not serve. That may pass by itself.
	ErrUnavailable = error(fault("the store is unavailable"))
	// ErrRefused means that a person must mend the credentials, the bucket or the store.
	ErrRefused = error(fault("cannot use the bucket"))

	errConditionFailed = errors.New("the object has changed")
	errBrokeOff        = errors.New("a download broke off")
)

// fault says nothing about the file that was asked for.
type fault string

func (f fault) Error() string { return string(f) }
func (fault) Unwrap() error   { return strictfs.ErrFault }

const (
	libraryTries = 3 // of each request, such as one part of an upload, by the SDK's own rules
	longestPause = 5 * time.Second
)

var (
	firstPause = 100 * time.Millisecond
	patience   = 2 * time.Second // from a first failure until failures count as an outage; longer than keyInterval
)

// try repeats a transfer while the store is unavailable: for a moment or, if the client waits, until it is stopped.
func (c *Client) try(name string, transfer func(context.Context) error) error {
	var firstFailure time.Time
	for pause, outage := firstPause, false; ; pause = min(2*pause, longestPause) {
		err := explain(transfer(c.requests), c.URL(name))
		switch {
		case !errors.Is(err, ErrUnavailable):
			if outage {
				c.waiting(nil)
			}
			return err
		case c.stopped.Err() != nil:
			return context.Cause(c.stopped)
		case firstFailure.IsZero():
			firstFailure = time.Now()
		case outage || time.Since(firstFailure) < patience:
		case c.waiting == nil:
			return err
		default:
			outage = true
			c.waiting(err)
		}
		select {
		case <-c.stopped.Done():
		case <-time.After(pause/2 + rand.N(pause)):
		}
	}
}

// answer is what an SDK's error tells. It leaves out the server's message, which may quote a signature.
// The library's own codes will not do: they take Google's 403, and an unknown host of Azure's, for a missing object.
type answer struct {
	issuer  string // of credentials, if it failed and not the store
	status  int    // 0 if there was none
	code    string
	passing bool // whatever the status
	advice  string
}

// explain sorts a transfer's failure.
func explain(err error, location string) error {
	if err == nil {
		return nil
	}
	a := cmp.Or(answerOfS3(err), answerOfGoogle(err), answerOfAzure(err))
	if a.status < 300 {
		return explainSilence(err, a, location)
	}
	who := "the store"
	if a.issuer != "" {
		who = a.issuer + ", which gives the credentials,"
	}
	said := fmt.Sprintf("%s: %s answered %d %.64s", location, who, a.status, cmp.Or(a.code, http.StatusText(a.status)))
	switch {
	case a.status == http.StatusPreconditionFailed, a.code == "BlobAlreadyExists":
		return errConditionFailed
	case a.passing, a.status >= 500 && a.status != http.StatusNotImplemented, a.status == http.StatusTooManyRequests, a.status == http.StatusRequestTimeout:
		return fmt.Errorf("%w: %s", ErrUnavailable, said)
	case a.advice != "":
		return fmt.Errorf("%w: %s; %s", ErrRefused, said, a.advice)
	case a.status == http.StatusForbidden, a.status == http.StatusUnauthorized, a.issuer != "":
		return fmt.Errorf("%w: %s; check the credentials and their rights", ErrRefused, said)
	case a.status == http.StatusNotFound && a.code != "NoSuchBucket" && a.code != "ContainerNotFound":
		return &fs.PathError{Op: "open", Path: location, Err: fs.ErrNotExist}
	}
	return fmt.Errorf("%w: %s", ErrRefused, said)
}

// queries are those of URLs, which may hold a signature.
var queries = regexp.MustCompile(`\?[^\s"]+`)

// explainSilence sorts a failure that no server gave as a status. It wraps no cause, since a missing token file is no missing object.
func explainSilence(err error, a answer, location string) error {
	kind, cause := ErrUnavailable, err.Error()
	untrusted, isUntrusted := errors.AsType[*tls.CertificateVerificationError](err)
	network, ofNetwork := errors.AsType[*net.OpError](err)
	request, wasUnsent := errors.AsType[*url.Error](err)
	disk, ofDisk := errors.AsType[*fs.PathError](err)
	switch {
	case isUntrusted:
		kind, cause = ErrRefused, untrusted.Error()+"; give a private authority in SSL_CERT_FILE or AWS_CA_BUNDLE, or on a cluster as the Secret's ca.crt"
	case ofDisk:
		kind, cause = ErrRefused, disk.Error()
	case ofNetwork:
		cause = network.Error()
	case wasUnsent:
		cause = request.Err.Error()
	case a.status != 0, errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, context.Canceled), errors.Is(err, errBrokeOff):
		cause = "its answer broke off"
	case !a.passing:
		kind, cause = ErrRefused, cmp.Or(a.advice, cause)
	}
	return fmt.Errorf("%w: %s: %s", kind, location, queries.ReplaceAllString(cause, ""))
}
