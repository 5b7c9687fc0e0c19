package bucket

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"net"
	"net/http"
	"time"

	"github.com/aws/smithy-go"
	smithyhttp "github.com/aws/smithy-go/transport/http"

	"github.com/terrafwi/terrafwi/internal/format/strictfs"
)

var (
	// ErrUnavailable means that the store did not answer, or could not serve. That may pass by itself.
	ErrUnavailable = error(fault("the store is unavailable"))
	// ErrRefused means that a person must mend the credentials, the bucket or the store.
	ErrRefused = error(fault("cannot use the bucket"))

	errConditionFailed = errors.New("the object has changed")
)

// fault says nothing about the file that was asked for.
type fault string

func (f fault) Error() string { return string(f) }
func (fault) Unwrap() error   { return strictfs.ErrFault }

const (
	firstPause, longestPause = 100 * time.Millisecond, 5 * time.Second

	quickTries = 4 // before a failure counts as an outage
)

// try repeats a request while the store is unavailable: a few times or, if the client waits, until it is stopped.
func (c *Client) try(name string, request func(context.Context) error) error {
	for tries, pause := 1, firstPause; ; tries, pause = tries+1, min(2*pause, longestPause) {
		err := explain(request(c.requests), c.URL(name))
		switch down := errors.Is(err, ErrUnavailable); {
		case down && c.stopped.Err() != nil:
			return context.Cause(c.stopped)
		case !down && tries > quickTries:
			c.waiting(nil)
			return err
		case !down, tries == quickTries && c.waiting == nil:
			return err
		case tries == quickTries:
			c.waiting(err)
		}
		select {
		case <-c.stopped.Done():
		case <-time.After(pause/2 + rand.N(pause)):
		}
	}
}

// explain sorts a request's failure. Of the store's answer it keeps only the code, since the rest may quote a signature.
func explain(err error, url string) error {
	if err == nil {
		return nil
	}
	status, code := 0, ""
	if response, answered := errors.AsType[*smithyhttp.ResponseError](err); answered && response.Response != nil && response.Response.Response != nil {
		status, code = response.HTTPStatusCode(), http.StatusText(response.HTTPStatusCode())
	}
	if refusal, coded := errors.AsType[smithy.APIError](err); coded {
		code = refusal.ErrorCode()
	}
	operation, ofService := errors.AsType[*smithy.OperationError](errors.Unwrap(err))
	who := "the store"
	if ofService { // within S3's own
		who = operation.Service() + ", which gives the credentials,"
	}
	answer := fmt.Sprintf("%s: %s answered %d %.64s", url, who, status, code)
	untrusted, isUntrusted := errors.AsType[*tls.CertificateVerificationError](err)
	network, ofNetwork := errors.AsType[*net.OpError](err)
	unsent, wasUnsent := errors.AsType[*smithyhttp.RequestSendError](err)
	_, ofDisk := errors.AsType[*fs.PathError](err)
	switch {
	case status == http.StatusPreconditionFailed:
		return errConditionFailed
	case status == http.StatusNotFound && code != "NoSuchBucket" && !ofService:
		return &fs.PathError{Op: "open", Path: url, Err: fs.ErrNotExist}
	case status >= 500 && status != http.StatusNotImplemented, status == http.StatusTooManyRequests, status == http.StatusRequestTimeout,
		code == "RequestTimeout", code == "BadDigest", code == "ConditionalRequestConflict", code == "IDPCommunicationError":
		return fmt.Errorf("%w: %s", ErrUnavailable, answer)
	case status == http.StatusMovedPermanently, code == "AuthorizationHeaderMalformed":
		return fmt.Errorf("%w: %s; check the region", ErrRefused, answer)
	case status == http.StatusForbidden, status == http.StatusUnauthorized:
		return fmt.Errorf("%w: %s; check the credentials and their rights", ErrRefused, answer)
	case status >= 300:
		return fmt.Errorf("%w: %s", ErrRefused, answer)
	case isUntrusted:
		return fmt.Errorf("%w: %s: %w; give a private authority in AWS_CA_BUNDLE, or on a cluster as the Secret's ca.crt", ErrRefused, url, untrusted)
	case ofNetwork:
		return fmt.Errorf("%w: %s: %s", ErrUnavailable, url, network.Error())
	case wasUnsent:
		return fmt.Errorf("%w: %s: %s", ErrUnavailable, url, unsent.Err.Error())
	case status != 0, errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, context.Canceled), errors.Is(err, errBrokeOff):
		return fmt.Errorf("%w: %s: its answer broke off", ErrUnavailable, url)
	case ofService && operation.Service() == "ec2imds":
		return fmt.Errorf("%w: %s: there are no credentials; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY or AWS_PROFILE, or on a cluster spec.objectStore", ErrRefused, url)
	case ofDisk:
		return fmt.Errorf("%w: %s: %s", ErrRefused, url, err.Error()) // a missing token file is no missing object
	}
	return fmt.Errorf("%w: %s: %w", ErrRefused, url, err)
}
