package teststore

import (
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"sync/atomic"
	"testing"
)

// Fault handles a request in the store's place. It may pass it on.
type Fault func(w http.ResponseWriter, r *http.Request, store http.Handler)

// Relay passes requests on to the store, unless it holds a fault.
type Relay struct {
	URL   string
	fault atomic.Pointer[Fault]
}

// Break sets the fault. Nil mends it.
func (r *Relay) Break(fault Fault) { r.fault.Store(&fault) }

// Use points the test's process, and those that it starts, to a relay of its own.
func (s *Store) Use(t *testing.T) *Relay {
	t.Helper()
	target, err := url.Parse(s.URL)
	if err != nil {
		t.Fatal(err)
	}
	store := &httputil.ReverseProxy{Transport: &http.Transport{}, ErrorLog: log.New(io.Discard, "", 0), Rewrite: func(r *httputil.ProxyRequest) {
		r.SetURL(target)
		r.Out.Host = r.In.Host // it is signed
	}}
	relay := &Relay{}
	relay.Break(nil)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if fault := *relay.fault.Load(); fault != nil {
			fault(w, r, store)
		} else {
			store.ServeHTTP(w, r)
		}
	}))
	t.Cleanup(server.Close)
	relay.URL = server.URL
	for name, value := range s.Variables(relay.URL) {
		t.Setenv(name, value)
	}
	return relay
}
