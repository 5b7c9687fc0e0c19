package launcher

import (
	"cmp"
	"context"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/format/archive"
	"github.com/terrafwi/terrafwi/internal/format/strictfs"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

// download brings spec.inputs.url to the volume, once: later attempts find the folder there.
type download struct {
	manifest    string // the file with the run
	credentials string // the folder with the Secret's keys, if there is one
	folder      string

	size int64 // of the file, in bytes, if this process has downloaded it
}

// temporary marks a failure that another attempt may not meet.
type temporary struct{ error }

// run returns the zero report if the inputs are in place.
func (d *download) run(ctx context.Context) protocol.Report {
	_, err := os.Stat(d.folder)
	if errors.Is(err, fs.ErrNotExist) {
		err = d.install(ctx)
	} else if err != nil { // to download again would remove what may be there
		return failure(v1alpha1.ReasonStorageFailure, "looking for the inputs: %v", err)
	}
	_, mayPass := errors.AsType[temporary](err)
	switch {
	case err == nil:
		return protocol.Report{}
	case ctx.Err() != nil:
		return toldToStop
	case mayPass:
		return failure(v1alpha1.ReasonCrashed, "spec.inputs.url: %v", err)
	case strictfs.IsFault(err), errors.Is(err, fs.ErrPermission):
		return failure(v1alpha1.ReasonStorageFailure, "storing the inputs: %v", err)
	default:
		return failure(v1alpha1.ReasonInvalidInput, "spec.inputs.url: %v", err)
	}
}

func (d *download) install(ctx context.Context) error {
	var run v1alpha1.InversionRun
	text, err := os.ReadFile(d.manifest)
	if err := cmp.Or(err, json.Unmarshal(text, &run)); err != nil {
		return err
	}
	inputs := run.Spec.Inputs
	source, err := url.Parse(inputs.URL)
	if err != nil {
		return errors.Unwrap(err) // without the URL, whose query may be a secret
	}

	// What lies beside the folder is an earlier download, whole or not.
	parent := filepath.Dir(d.folder)
	if err := cmp.Or(os.RemoveAll(parent), os.MkdirAll(parent, 0o775)); err != nil {
		return err
	}
	file, err := os.CreateTemp(parent, ".download")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	defer file.Close()
	hash := sha256.New()
	if d.size, err = d.get(ctx, source, io.MultiWriter(file, hash)); err != nil {
		return err
	}
	if sum := fmt.Sprintf("%x", hash.Sum(nil)); !strings.EqualFold(sum, inputs.SHA256) {
		return fmt.Errorf("the %d bytes there have the SHA-256 %s, which is not spec.inputs.sha256", d.size, sum)
	}
	unpacked := file.Name() + ".unpacked"
	if _, err := archive.Extract(file, d.size, unpacked, path.Base(source.Path)); err != nil {
		return err
	}
	if info, err := os.Stat(filepath.Join(unpacked, inputs.SubPath)); strictfs.IsFault(err) {
		return err
	} else if err != nil || !info.IsDir() {
		return fmt.Errorf("the download has no folder %q, which spec.inputs.subPath names", inputs.SubPath)
	}
	return os.Rename(filepath.Join(unpacked, inputs.SubPath), d.folder)
}

func (d *download) get(ctx context.Context, source *url.URL, w io.Writer) (size int64, err error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, source.String(), nil)
	if err != nil {
		return 0, err
	}
	secret, err := readSecret(d.credentials)
	switch {
	case err != nil:
		return 0, temporary{fmt.Errorf("reading the Secret in spec.inputs.secretName: %w", err)}
	case secret["token"] != "":
		request.Header.Set("Authorization", "Bearer "+secret["token"])
	case secret["username"] != "":
		request.SetBasicAuth(secret["username"], secret["password"])
	case d.credentials != "" && secret["ca.crt"] == "":
		return 0, errors.New("the Secret in spec.inputs.secretName has none of the keys token, username and ca.crt")
	}
	client, err := httpsClient(secret["ca.crt"])
	if err != nil {
		return 0, temporary{err}
	}
	response, err := client.Do(request)
	if err != nil {
		err = errors.Unwrap(err) // without the URL
		if _, untrusted := errors.AsType[*tls.CertificateVerificationError](err); untrusted {
			return 0, fmt.Errorf("%w; to trust a private authority, put ca.crt in the Secret that spec.inputs.secretName names", err)
		}
		return 0, temporary{err}
	}
	defer response.Body.Close()
	switch code := response.StatusCode; {
	case code >= 500, code == http.StatusTooManyRequests, code == http.StatusRequestTimeout:
		return 0, temporary{fmt.Errorf("%s answered %s", source.Host, response.Status)}
	case code == http.StatusUnauthorized, code == http.StatusForbidden:
		return 0, fmt.Errorf("%s answered %s; check spec.inputs.secretName", source.Host, response.Status)
	case code >= 300 && code < 400:
		return 0, fmt.Errorf("%s redirects in circles, or away from HTTPS", source.Host)
	case code != http.StatusOK:
		return 0, fmt.Errorf("%s answered %s", source.Host, response.Status)
	}
	size, err = io.Copy(w, response.Body)
	if _, ofFile := errors.AsType[*fs.PathError](err); err != nil && !ofFile {
		return 0, temporary{err}
	}
	return size, err
}

// httpsClient stays on HTTPS, and trusts an authority beside the system's. Go keeps credentials from a redirect to another domain.
func httpsClient(authorityPEM string) (*http.Client, error) {
	authorities, err := x509.SystemCertPool() // empty, without an error, on a system that has none
	if err != nil {
		return nil, err
	}
	authorities.AppendCertsFromPEM([]byte(authorityPEM))
	transport := http.DefaultTransport.(*http.Transport).Clone()
	transport.TLSClientConfig = &tls.Config{RootCAs: authorities}
	transport.DisableCompression = true // the checksum is of the file as it is stored
	return &http.Client{Transport: transport, CheckRedirect: func(next *http.Request, before []*http.Request) error {
		if next.URL.Scheme != "https" || len(before) >= 10 {
			return http.ErrUseLastResponse
		}
		return nil
	}}, nil
}

// readSecret reads the keys of a mounted Secret. Those that it lacks are empty, and all are if there is no folder.
func readSecret(folder string) (map[string]string, error) {
	secret := map[string]string{}
	if folder == "" {
		return secret, nil
	}
	for _, key := range []string{"token", "username", "password", "ca.crt"} {
		value, err := os.ReadFile(filepath.Join(folder, key))
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
		secret[key] = strings.TrimRight(string(value), "\r\n") // a value made from a file often ends in a newline
	}
	return secret, nil
}
