// Package teststore gives tests a real server of each cloud's kind, behind a relay that they can break.
package teststore

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// The server's one bucket, and its keys. Google's stand-in takes any request.
const (
	Bucket    = "ground"
	KeyID     = "test-key-id"
	SecretKey = "test-secret-that-no-log-may-show"
	Account   = "testaccount"
	AzureKey  = "TestSecretThatNoLogMayShow000000" // in base 64
)

// Schemes are those of the kinds of server.
var Schemes = []string{"s3", "gs", "azblob"}

// Store is a server.
type Store struct {
	Scheme string
	URL    string // of the server itself

	folder string
	flags  []string
	kill   func() // returns once the server has ended
}

// Root is the bucket's URL.
func (s *Store) Root() string { return s.Scheme + "://" + Bucket }

// Start starts an S3 server on one of this machine's addresses. The caller must remove it.
func Start(host string) (*Store, error) { return StartKind("s3", host) }

// StartKind starts the server for a scheme.
func StartKind(scheme, host string) (*Store, error) {
	s, err := start(scheme, host)
	if errors.Is(err, errEnded) { // another process may have taken a port meanwhile
		return start(scheme, host)
	}
	return s, err
}

var errEnded = errors.New("it has ended")

func start(scheme, host string) (*Store, error) {
	kind := servers[scheme]
	if os.Getenv(kind.variable) == "" {
		return nil, fmt.Errorf("this test needs a server for %s: use make test, or set %s=$(hack/tool.sh %s)", scheme, kind.variable, kind.tool)
	}
	folder, err := os.MkdirTemp("", "store")
	if err != nil {
		return nil, err
	}
	s := &Store{Scheme: scheme, folder: folder, flags: kind.flags(folder, host)}
	var held []net.Listener
	for _, flag := range kind.portFlags {
		free, err := net.Listen("tcp", host+":0")
		if err != nil {
			return nil, err
		}
		held, s.URL = append(held, free), "http://"+free.Addr().String()
		s.flags = append(s.flags, flag, strconv.Itoa(free.Addr().(*net.TCPAddr).Port))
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
	kind := servers[s.Scheme]
	server := exec.Command(filepath.Join(os.Getenv(kind.variable), kind.program), s.flags...)
	server.Dir, server.Stdout, server.Stderr = s.folder, output, output
	server.Env = []string{
		"HOME=" + s.folder, "PATH=" + os.Getenv("PATH"),
		"AWS_ACCESS_KEY_ID=" + KeyID, "AWS_SECRET_ACCESS_KEY=" + SecretKey, "AZURITE_ACCOUNTS=" + Account + ":" + AzureKey,
	}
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
	ctx, cancel := context.WithTimeout(running, 3*time.Minute)
	defer cancel()
	for ; ctx.Err() == nil; time.Sleep(200 * time.Millisecond) {
		if err = kind.prepare(ctx, s.URL); err == nil {
			return nil
		}
	}
	said, _ := os.ReadFile(output.Name())
	return fmt.Errorf("the store did not start: %w\n%s", errors.Join(context.Cause(ctx), err), said[max(len(said)-3000, 0):])
}

// Kill ends the server at once. Only the S3 server keeps its data.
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

// ownSettings could lead a client to the user's own store or credentials, or to a cloud's metadata service.
const ownSettings = `AWS_ENDPOINT_URL_S3 AWS_ENDPOINT_URL_STS AWS_SESSION_TOKEN AWS_PROFILE AWS_CA_BUNDLE
	AWS_WEB_IDENTITY_TOKEN_FILE AWS_CONTAINER_CREDENTIALS_FULL_URI AWS_CONTAINER_CREDENTIALS_RELATIVE_URI
	GOOGLE_CREDENTIALS GOOGLE_APPLICATION_CREDENTIALS GCE_METADATA_HOST
	AZURE_STORAGE_CONNECTION_STRING AZURE_STORAGE_SAS_TOKEN AZURE_TOKEN_CREDENTIALS AZURE_FEDERATED_TOKEN_FILE
	AZURE_CLIENT_SECRET AZURE_CLIENT_CERTIFICATE_PATH AZURE_REGIONAL_AUTHORITY_NAME MSAL_FORCE_REGION`

// Variables are the environment of a client that goes to one endpoint, whatever its URL's scheme.
func (s *Store) Variables(endpoint string) map[string]string {
	variables := map[string]string{
		"AWS_ENDPOINT_URL": endpoint, "AWS_ACCESS_KEY_ID": KeyID, "AWS_SECRET_ACCESS_KEY": SecretKey,
		"AWS_CONFIG_FILE": os.DevNull, "AWS_SHARED_CREDENTIALS_FILE": os.DevNull, "AWS_EC2_METADATA_DISABLED": "true",
		"STORAGE_EMULATOR_HOST":          endpoint,
		"AZURE_STORAGE_SERVICE_ENDPOINT": endpoint, "AZURE_STORAGE_ACCOUNT": Account, "AZURE_STORAGE_KEY": AzureKey,
	}
	for name := range strings.FieldsSeq(ownSettings) {
		variables[name] = ""
	}
	return variables
}
