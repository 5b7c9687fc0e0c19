package bucket

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"os"
	"strings"
	"time"
)

// Access is a run's way into its store, for use outside its pods. What it leaves out comes from the user's own variables and files.
type Access struct {
	Endpoint, Region, Account string
	Secret                    map[string][]byte // the pods' variables, and ca.crt
}

func (a Access) key(name string) string { return strings.TrimSpace(string(a.Secret[name])) }

// endpoint prefers the user's variables, since the run's endpoint may be known only within its cluster.
// Whoever wrote the run chose that one, so it must never be sent a token of the user's.
func (a Access) endpoint(variables ...string) (endpoint string, ofRun bool) {
	fromRun := a.Endpoint
	for _, name := range variables {
		endpoint, fromRun = cmp.Or(endpoint, os.Getenv(name)), cmp.Or(fromRun, a.key(name))
	}
	return strings.TrimSuffix(cmp.Or(endpoint, fromRun), "/"), endpoint == "" && fromRun != ""
}

func checkEndpoint(endpoint, variable string) error {
	if u, err := url.Parse(endpoint); err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Host == "" || u.User != nil || u.RawQuery != "" {
		return fmt.Errorf("the store's endpoint, as in %s, must be https://HOST or http://HOST, with any port and no credentials", variable)
	}
	return nil
}

// stallTimeout is how long a connection may carry nothing.
var stallTimeout = 30 * time.Second

func (a Access) configure(t *http.Transport) {
	t.DisableCompression = true // or a file that was stored with an encoding would arrive changed
	t.DialContext = func(ctx context.Context, network, address string) (net.Conn, error) {
		conn, err := (&net.Dialer{Timeout: stallTimeout / 3}).DialContext(ctx, network, address)
		if err != nil {
			return nil, err
		}
		return impatient{conn}, nil
	}
	if authority := a.Secret["ca.crt"]; authority != nil {
		if t.TLSClientConfig.RootCAs, _ = x509.SystemCertPool(); t.TLSClientConfig.RootCAs == nil {
			t.TLSClientConfig.RootCAs = x509.NewCertPool()
		}
		t.TLSClientConfig.RootCAs.AppendCertsFromPEM(authority)
	}
}

func (a Access) httpClient() *http.Client {
	transport := &http.Transport{Proxy: http.ProxyFromEnvironment, TLSClientConfig: &tls.Config{}}
	a.configure(transport)
	return &http.Client{Transport: transport}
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
