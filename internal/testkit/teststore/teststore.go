// Package teststore gives tests a real S3 server, behind a relay that they can break.
package teststore

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/credentials"
	"github.com/aws/aws-sdk-go-v2/service/s3"
)

// The server's one bucket, and its keys.
const (
	Bucket    = "ground"
	KeyID     = "test-key-id"
	SecretKey = "test-secret-that-no-log-may-show"
)

// Store is SeaweedFS, from the folder that TERRAFWI_SEAWEEDFS names.
type Store struct {
	URL string // of the server itself

	folder string
	flags  []string
	kill   func() // returns once the server has ended
}

// Start starts a server on one of this machine's addresses. The caller must remove it.
func Start(host string) (*Store, error) {
	s, err := start(host)
	if errors.Is(err, errEnded) { // another process may have taken a port meanwhile
		return start(host)
	}
	return s, err
}

var errEnded = errors.New("it has ended")

func start(host string) (*Store, error) {
	if os.Getenv("TERRAFWI_SEAWEEDFS") == "" {
		return nil, errors.New("this test needs an S3 server: use make test, or set TERRAFWI_SEAWEEDFS=$(hack/tool.sh seaweedfs)")
	}
	folder, err := os.MkdirTemp("", "store")
	if err != nil {
		return nil, err
	}
	s := &Store{folder: folder, flags: []string{
		"server", "-s3", "-dir", folder, "-ip", host, "-master.telemetry=false", "-master.volumeSizeLimitMB=256", "-volume.max=64", "-volume.preStopSeconds=0",
		"-master.raftHashicorp", "-master.electionTimeout=1s", "-master.heartbeatInterval=100ms", "-s3.port.iceberg=0",
		"-s3.localSocket", filepath.Join(folder, "s3.sock"), "-filer.localSocket", filepath.Join(folder, "filer.sock"),
	}}
	var held []io.Closer
	for _, flag := range []string{"master.port.grpc", "master.port", "volume.port.grpc", "volume.port", "filer.port.grpc", "filer.port", "s3.port.grpc", "s3.port"} {
		free, err := net.Listen("tcp", host+":0")
		if err != nil {
			return nil, err
		}
		held, s.URL = append(held, free), "http://"+free.Addr().String()
		s.flags = append(s.flags, fmt.Sprintf("-%s=%d", flag, free.Addr().(*net.TCPAddr).Port))
	}
	for _, free := range held {
		_ = free.Close()
	}
	if err := s.Restart(); err != nil {
		s.Remove()
		return nil, err
	}
	return s, nil
}

// Restart starts a server that was killed, and returns once it takes writes.
func (s *Store) Restart() (err error) {
	output, err := os.Create(filepath.Join(s.folder, "log"))
	if err != nil {
		return err
	}
	defer output.Close()
	server := exec.Command(filepath.Join(os.Getenv("TERRAFWI_SEAWEEDFS"), "weed"), s.flags...)
	server.Dir, server.Stdout, server.Stderr = s.folder, output, output
	server.Env = []string{"HOME=" + s.folder, "AWS_ACCESS_KEY_ID=" + KeyID, "AWS_SECRET_ACCESS_KEY=" + SecretKey}
	if err := server.Start(); err != nil {
		return err
	}
	running, end := context.WithCancelCause(context.Background())
	go func() {
		_ = server.Wait()
		end(errEnded)
	}()
	s.kill = func() {
		_ = server.Process.Kill()
		<-running.Done()
	}
	api := s3.New(s3.Options{BaseEndpoint: &s.URL, UsePathStyle: true, Region: "us-east-1", RetryMaxAttempts: 1, Credentials: credentials.NewStaticCredentialsProvider(KeyID, SecretKey, "")})
	ctx, cancel := context.WithTimeout(running, 3*time.Minute)
	defer cancel()
	for ; ctx.Err() == nil; time.Sleep(200 * time.Millisecond) {
		_, _ = api.CreateBucket(ctx, &s3.CreateBucketInput{Bucket: new(Bucket)}) // it may exist
		if _, err = api.PutObject(ctx, &s3.PutObjectInput{Bucket: new(Bucket), Key: new("ready"), Body: strings.NewReader("ready")}); err == nil {
			return nil
		}
	}
	said, _ := os.ReadFile(output.Name())
	return fmt.Errorf("the store did not start: %w\n%s", errors.Join(context.Cause(ctx), err), said[max(len(said)-3000, 0):])
}

// Kill ends the server at once, and keeps its data.
func (s *Store) Kill() {
	if s.kill != nil {
		s.kill()
	}
}

// Remove ends the server and deletes its data.
func (s *Store) Remove() {
	s.Kill()
	_ = os.RemoveAll(s.folder)
}

// Variables are the environment of a client at an endpoint. They keep it from the user's own settings.
func (s *Store) Variables(endpoint string) map[string]string {
	return map[string]string{
		"AWS_ENDPOINT_URL": endpoint, "AWS_ENDPOINT_URL_S3": "", "AWS_ENDPOINT_URL_STS": "", "AWS_ACCESS_KEY_ID": KeyID, "AWS_SECRET_ACCESS_KEY": SecretKey,
		"AWS_SESSION_TOKEN": "", "AWS_PROFILE": "", "AWS_CA_BUNDLE": "", "AWS_CONFIG_FILE": os.DevNull, "AWS_SHARED_CREDENTIALS_FILE": os.DevNull,
		"AWS_WEB_IDENTITY_TOKEN_FILE": "", "AWS_CONTAINER_CREDENTIALS_FULL_URI": "", "AWS_CONTAINER_CREDENTIALS_RELATIVE_URI": "", "AWS_EC2_METADATA_DISABLED": "true",
	}
}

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
