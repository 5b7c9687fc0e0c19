package launcher

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"strings"
	"time"
)

// stallTimeout is how long a server may send nothing.
const stallTimeout = time.Minute

// fetcher gets one file over HTTPS.
type fetcher struct {
	source *url.URL
	header http.Header
	client *http.Client
	stall  time.Duration
}

// newFetcher stays on HTTPS, and trusts an authority beside the system's. Go keeps credentials from a redirect to another domain.
func newFetcher(source *url.URL, proxy string, secret map[string]string) (*fetcher, error) {
	authorities, err := x509.SystemCertPool() // empty, without an error, on a system that has none
	if err != nil {
		return nil, temporary{err}
	}
	authorities.AppendCertsFromPEM([]byte(secret["ca.crt"]))
	transport := http.DefaultTransport.(*http.Transport).Clone()
	transport.TLSClientConfig = &tls.Config{RootCAs: authorities}
	transport.DisableCompression = true // the checksum is of the file as it is stored
	if proxy != "" {
		through, err := url.Parse(proxy)
		if err != nil {
			return nil, fmt.Errorf("spec.inputs.proxy: %w", err)
		}
		if secret["proxyUsername"] != "" {
			through.User = url.UserPassword(secret["proxyUsername"], secret["proxyPassword"])
		}
		transport.Proxy = http.ProxyURL(through)
	}
	login := http.Request{Header: http.Header{}}
	if secret["token"] != "" {
		login.Header.Set("Authorization", "Bearer "+secret["token"])
	} else if secret["username"] != "" {
		login.SetBasicAuth(secret["username"], secret["password"])
	}
	return &fetcher{source, login.Header, &http.Client{Transport: transport, CheckRedirect: func(next *http.Request, before []*http.Request) error {
		next.Header.Del("Referer") // a signed URL is a secret
		if next.URL.Scheme != "https" || len(before) >= 10 {
			return http.ErrUseLastResponse
		}
		return nil
	}}, stallTimeout}, nil
}

// complete appends what a file lacks. It asks again for as long as each answer brings the file further.
func (f *fetcher) complete(ctx context.Context, file *os.File) error {
	for furthest := int64(-1); ; {
		had, err := file.Seek(0, io.SeekEnd)
		if err != nil {
			return err
		}
		furthest = max(furthest, had)
		err = f.get(ctx, file, had)
		_, mayPass := errors.AsType[temporary](err)
		if has, _ := file.Seek(0, io.SeekCurrent); !mayPass || has <= furthest {
			return err
		}
	}
}

func (f *fetcher) get(ctx context.Context, file *os.File, from int64) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	watchdog := time.AfterFunc(f.stall, func() { cancel(fmt.Errorf("%s sent nothing for %v", f.source.Host, f.stall)) })
	defer watchdog.Stop()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, f.source.String(), nil)
	if err != nil {
		return err
	}
	if request.Header = f.header.Clone(); from > 0 {
		request.Header.Set("Range", fmt.Sprintf("bytes=%d-", from))
	}
	response, err := f.client.Do(request)
	if err != nil {
		err = errors.Unwrap(err) // without the URL
		if _, untrusted := errors.AsType[*tls.CertificateVerificationError](err); untrusted {
			return fmt.Errorf("%w; to trust a private authority, put ca.crt in the Secret that spec.inputs.secretName names", err)
		}
		return temporary{err}
	}
	defer response.Body.Close()
	switch code := response.StatusCode; {
	case code == http.StatusRequestedRangeNotSatisfiable && from > 0: // the file is whole, or its checksum will tell
		return nil
	case code == http.StatusPartialContent && strings.HasPrefix(response.Header.Get("Content-Range"), fmt.Sprintf("bytes %d-", from)):
	case code == http.StatusOK:
		if _, err := file.Seek(0, io.SeekStart); err != nil {
			return err
		}
		if err := file.Truncate(0); err != nil {
			return err
		}
	default:
		return f.refusal(response)
	}
	_, err = io.Copy(file, io.TeeReader(response.Body, feeding{watchdog, f.stall}))
	if _, ofFile := errors.AsType[*fs.PathError](err); ofFile {
		return err
	}
	if err = cmp.Or(context.Cause(ctx), err); err != nil { // a server may answer our hanging up with an orderly end
		return temporary{err}
	}
	return nil
}

func (f *fetcher) refusal(response *http.Response) error {
	switch code := response.StatusCode; {
	case code >= 500, code == http.StatusTooManyRequests, code == http.StatusRequestTimeout:
		return temporary{fmt.Errorf("%s answered %s", f.source.Host, response.Status)}
	case code == http.StatusUnauthorized, code == http.StatusForbidden:
		return fmt.Errorf("%s answered %s; check spec.inputs.secretName", f.source.Host, response.Status)
	case code >= 300 && code < 400:
		return fmt.Errorf("%s redirects in circles, or away from HTTPS", f.source.Host)
	}
	return fmt.Errorf("%s answered %s", f.source.Host, response.Status)
}

// feeding puts a timer back at every write.
type feeding struct {
	timer *time.Timer
	by    time.Duration
}

func (f feeding) Write(data []byte) (int, error) {
	f.timer.Reset(f.by)
	return len(data), nil
}
