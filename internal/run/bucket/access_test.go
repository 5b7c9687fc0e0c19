package bucket

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/Azure/azure-sdk-for-go/sdk/storage/azblob/sas"

	"github.com/terrafwi/terrafwi/internal/testkit/teststore"
)

// A local server stands in for STS and for the metadata service.
func TestS3CredentialsComeFromAWorkloadIdentityButNotFromTheNode(t *testing.T) {
	use(t, "s3")
	var askedNode, down atomic.Bool
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch {
		case r.FormValue("WebIdentityToken") != "of-the-service-account":
			askedNode.Store(true)
			w.WriteHeader(http.StatusForbidden)
		case down.Load():
			w.WriteHeader(http.StatusServiceUnavailable)
		default:
			_, _ = fmt.Fprintf(w, "<AssumeRoleWithWebIdentityResponse><AssumeRoleWithWebIdentityResult><Credentials><AccessKeyId>%s</AccessKeyId>"+
				"<SecretAccessKey>%s</SecretAccessKey><SessionToken></SessionToken><Expiration>2099-01-01T00:00:00Z</Expiration></Credentials>"+
				"</AssumeRoleWithWebIdentityResult></AssumeRoleWithWebIdentityResponse>", teststore.KeyID, teststore.SecretKey)
		}
	}))
	defer server.Close()
	t.Setenv("AWS_EC2_METADATA_SERVICE_ENDPOINT", server.URL)
	for _, name := range []string{"AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY", "AWS_EC2_METADATA_DISABLED"} {
		t.Setenv(name, "")
	}
	if _, err := connect(t).Files(); !errors.Is(err, ErrRefused) || askedNode.Load() {
		t.Errorf("without credentials: %v; the node was asked: %v", err, askedNode.Load())
	}

	token := filepath.Join(t.TempDir(), "token")
	must(t, os.WriteFile(token, []byte("of-the-service-account"), 0o600))
	t.Setenv("AWS_WEB_IDENTITY_TOKEN_FILE", token)
	t.Setenv("AWS_ROLE_ARN", "arn:aws:iam::000000000000:role/solver")
	t.Setenv("AWS_ENDPOINT_URL_STS", server.URL)
	t.Setenv("AWS_MAX_ATTEMPTS", "1")
	must(t, take(t, 1).Write("model", text("1")))
	down.Store(true)
	_, err := connect(t).Files()
	wantError(t, err, ErrUnavailable, "STS")
}

func TestTheAnswersOfEKSPodIdentityAreNotTheStores(t *testing.T) {
	relay := use(t, "s3")
	t.Setenv("AWS_ACCESS_KEY_ID", "")
	t.Setenv("AWS_CONTAINER_CREDENTIALS_FULL_URI", relay.URL)
	for status, kind := range map[int]error{http.StatusTooManyRequests: ErrUnavailable, http.StatusNotFound: ErrRefused} {
		relay.Break(func(w http.ResponseWriter, _ *http.Request, _ http.Handler) { w.WriteHeader(status) })
		_, err := connect(t).version("model")
		wantError(t, err, kind, "which gives the credentials")
	}
}

// behindTLS puts a server with a private authority before the relay. It returns its URL, and the authority.
func behindTLS(t *testing.T, relay *teststore.Relay) (string, []byte) {
	target, err := url.Parse(relay.URL)
	must(t, err)
	server := httptest.NewUnstartedServer(httputil.NewSingleHostReverseProxy(target))
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	server.StartTLS()
	t.Cleanup(server.Close)
	for name, value := range store.Variables(server.URL) {
		t.Setenv(name, value)
	}
	return server.URL, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw})
}

func connectWith(t *testing.T, access Access) *Client {
	t.Helper()
	c, err := Connect(t.Context(), location(t), access)
	must(t, err)
	return c
}

func tempFile(t *testing.T, content []byte) string {
	name := filepath.Join(t.TempDir(), "file")
	must(t, os.WriteFile(name, content, 0o600))
	return name
}

func TestAPrivateAuthorityMustBeGiven(t *testing.T) {
	onEachStore(t, func(t *testing.T, relay *teststore.Relay) {
		_, authority := behindTLS(t, relay)
		_, err := connect(t).Files()
		wantError(t, err, ErrRefused, "ca.crt")
		must(t, connectWith(t, Access{Secret: map[string][]byte{"ca.crt": authority}}).Put("model", text("1")))
		if store.Scheme == "s3" {
			t.Setenv("AWS_CA_BUNDLE", tempFile(t, authority))
			wantStored(t, map[string]string{"model": "1"})
		}
	})
}

// issuer stands in for a service that gives tokens, and lets only those through to the store.
type issuer struct {
	status atomic.Int64 // 0 while it gives them
}

func (i *issuer) give(w http.ResponseWriter) {
	if status := i.status.Load(); status != 0 {
		http.Error(w, `{"error": "invalid_grant", "error_description": "hidden"}`, int(status))
		return
	}
	w.Header().Set("Content-Type", "application/json")
	_, _ = io.WriteString(w, `{"access_token": "hidden-token", "token_type": "Bearer", "expires_in": 3600}`)
}

func hasToken(w http.ResponseWriter, r *http.Request) bool {
	if r.Header.Get("Authorization") != "Bearer hidden-token" {
		w.WriteHeader(http.StatusUnauthorized)
		return false
	}
	return true
}

// check has a run work with the issuer's tokens, and then fail without.
func (i *issuer) check(t *testing.T, access Access, name string) {
	t.Helper()
	must(t, work(connectWith(t, access), 0))
	for status, kind := range map[int64]error{http.StatusBadRequest: ErrRefused, http.StatusTooManyRequests: ErrUnavailable} {
		i.status.Store(status)
		_, err := connectWith(t, access).Files()
		wantError(t, err, kind, name)
	}
	i.status.Store(0)
}

func TestGoogleCredentialsComeFromAWorkloadIdentityOrAKey(t *testing.T) {
	relay, tokens := use(t, "gs"), &issuer{}
	relay.Break(func(w http.ResponseWriter, r *http.Request, store http.Handler) {
		if r.URL.Path == "/computeMetadata/v1/instance/service-accounts/default/token" || r.URL.Path == "/token" && r.FormValue("assertion") != "" {
			tokens.give(w)
		} else if hasToken(w, r) {
			store.ServeHTTP(w, r)
		}
	})
	t.Setenv("GCE_METADATA_HOST", strings.TrimPrefix(relay.URL, "http://"))
	must(t, work(connect(t), 0))
	tokens.status.Store(http.StatusForbidden)
	_, err := connect(t).Files()
	wantError(t, err, ErrRefused, "metadata server")
	tokens.status.Store(0)

	private, err := rsa.GenerateKey(rand.Reader, 2048)
	must(t, err)
	key, err := json.Marshal(map[string]string{
		"type": "service_account", "client_email": "solver@example.org", "token_uri": relay.URL + "/token",
		"private_key": string(pem.EncodeToMemory(&pem.Block{Type: "RSA PRIVATE KEY", Bytes: x509.MarshalPKCS1PrivateKey(private)})),
	})
	must(t, err)
	t.Setenv("GOOGLE_APPLICATION_CREDENTIALS", tempFile(t, key))
	tokens.check(t, Access{}, "token service")

	t.Setenv("STORAGE_EMULATOR_HOST", "")
	tokens.check(t, Access{Endpoint: relay.URL, Secret: map[string][]byte{"GOOGLE_CREDENTIALS": key}}, "token service")
	_, err = connectWith(t, Access{Endpoint: relay.URL}).Files() // the run's endpoint gets none of the user's tokens
	wantError(t, err, ErrRefused, "401")
	_, err = Connect(t.Context(), location(t), Access{Endpoint: relay.URL, Secret: map[string][]byte{"GOOGLE_CREDENTIALS": []byte("hidden")}})
	wantError(t, err, ErrRefused, "JSON key of a service account")
}

func TestAzureCredentialsComeFromAWorkloadIdentity(t *testing.T) {
	relay, tokens, signature := use(t, "azblob"), &issuer{}, sharedSignature(t)
	server, authority := behindTLS(t, relay)
	relay.Break(func(w http.ResponseWriter, r *http.Request, store http.Handler) {
		switch {
		case strings.HasSuffix(r.URL.Path, "/openid-configuration"):
			_, _ = fmt.Fprintf(w, `{"token_endpoint": "%[1]s/tenant/token", "authorization_endpoint": "%[1]s/tenant/authorize", "issuer": "%[1]s/tenant/v2.0"}`, server)
		case r.URL.Path == "/tenant/token" && r.FormValue("client_assertion") == "of-the-service-account":
			tokens.give(w)
		case hasToken(w, r):
			r.Header.Del("Authorization")
			r.URL.RawQuery += "&" + signature
			store.ServeHTTP(w, r)
		}
	})
	for name, value := range map[string]string{ // as AKS gives them to a pod
		"AZURE_FEDERATED_TOKEN_FILE": tempFile(t, []byte("of-the-service-account")), "AZURE_CLIENT_ID": "solver", "AZURE_TENANT_ID": "tenant",
		"AZURE_AUTHORITY_HOST": server, azureKey: "",
	} {
		t.Setenv(name, value)
	}
	trust := map[string][]byte{"ca.crt": authority}
	tokens.check(t, Access{Secret: trust}, "Entra")

	t.Setenv("AZURE_FEDERATED_TOKEN_FILE", "")
	t.Setenv("PATH", t.TempDir()) // so there is no az
	_, err := connectWith(t, Access{Secret: trust}).Files()
	wantError(t, err, ErrRefused, "there are no credentials; run az login")

	t.Setenv(azureEndpoint, "")
	_, err = Connect(t.Context(), location(t), Access{Endpoint: server})
	wantError(t, err, ErrRefused, "no credentials for the run's endpoint")
}

func sharedSignature(t *testing.T) string {
	client, err := teststore.Container(store.URL)
	must(t, err)
	signed, err := client.GetSASURL(sas.ContainerPermissions{Read: true, Create: true, Write: true, Delete: true, List: true}, time.Now().Add(time.Hour), nil)
	must(t, err)
	_, signature, _ := strings.Cut(signed, "?")
	return signature
}

func TestAzureTakesEachKindOfKeyAndShowsNone(t *testing.T) {
	relay := use(t, "azblob")
	t.Setenv(azureKey, "")
	for name, value := range map[string]string{
		azureKey: teststore.AzureKey + "\n", azureSignature: "?" + sharedSignature(t), azureConnection: teststore.ConnectionString(relay.URL),
	} {
		access := Access{Secret: map[string][]byte{name: []byte(value)}}
		relay.Break(nil)
		must(t, work(connectWith(t, access), 0))
		relay.Break(hangUp)
		_, err := connectWith(t, access).Files()
		wantError(t, err, ErrUnavailable, location(t))
	}
	_, err := Connect(t.Context(), location(t), Access{Secret: map[string][]byte{azureConnection: []byte(teststore.Account + " hidden")}})
	wantError(t, err, ErrRefused, "malformed")
	t.Setenv(azureAccount, "")
	_, err = Connect(t.Context(), location(t), Access{})
	wantError(t, err, ErrRefused, azureAccount)
}

func TestAzureAddress(t *testing.T) {
	for _, name := range []string{"DOMAIN", "PROTOCOL", "IS_CDN", "IS_LOCAL_EMULATOR", "CONNECTION_STRING"} {
		t.Setenv("AZURE_STORAGE_"+name, "")
	}
	for endpoint, want := range map[string]string{
		"": "https://north.blob.core.windows.net",
		"https://north.blob.core.chinacloudapi.cn": "https://north.blob.core.chinacloudapi.cn",
		"http://northern-store:10000":              "http://northern-store:10000/north",
		"http://store:10000/north":                 "http://store:10000/north",
	} {
		if got, err := azureAddress("north", endpoint); got != want {
			t.Errorf("%q gives %s: %v", endpoint, got, err)
		}
	}
}
