package bucket

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"regexp"
	"strings"

	"github.com/Azure/azure-sdk-for-go/sdk/azcore"
	"github.com/Azure/azure-sdk-for-go/sdk/azcore/policy"
	"github.com/Azure/azure-sdk-for-go/sdk/azcore/streaming"
	"github.com/Azure/azure-sdk-for-go/sdk/azidentity"
	"github.com/Azure/azure-sdk-for-go/sdk/storage/azblob/container"
	"gocloud.dev/blob"
	"gocloud.dev/blob/azureblob"
)

const (
	azureAccount    = "AZURE_STORAGE_ACCOUNT"
	azureEndpoint   = "AZURE_STORAGE_SERVICE_ENDPOINT"
	azureKey        = "AZURE_STORAGE_KEY"
	azureSignature  = "AZURE_STORAGE_SAS_TOKEN"
	azureConnection = "AZURE_STORAGE_CONNECTION_STRING"
)

func openAzure(ctx context.Context, name string, access Access) (*blob.Bucket, error) {
	client, err := azureClient(name, access)
	if err != nil {
		return nil, fmt.Errorf("%w: azblob://%s: %w", ErrRefused, name, err)
	}
	return azureblob.OpenBucket(ctx, client, nil)
}

func azureClient(name string, access Access) (*container.Client, error) {
	common := azcore.ClientOptions{Transport: access.httpClient(), Retry: policy.RetryOptions{MaxRetries: libraryTries - 1, RetryDelay: firstPause / 2}}
	options := &container.ClientOptions{ClientOptions: common}
	options.PerCallPolicies = []policy.Policy{plainNames{}, copiedBody{}}
	account := cmp.Or(access.Account, access.key(azureAccount), os.Getenv(azureAccount))
	endpoint, ofRun := access.endpoint(azureEndpoint)
	variable := func(name string) string { return strings.TrimSpace(os.Getenv(name)) }
	if ofRun || cmp.Or(access.key(azureKey), access.key(azureSignature), access.key(azureConnection)) != "" {
		variable = access.key
	}
	if connection := variable(azureConnection); connection != "" && strings.Contains(connection, account) {
		client, err := container.NewClientFromConnectionString(connection, name, options)
		if err != nil { // its text may quote the key
			return nil, errors.New(azureConnection + " is malformed")
		}
		return client, nil
	}
	address, err := azureAddress(account, endpoint)
	if err != nil {
		return nil, err
	}
	switch address += "/" + name; {
	case variable(azureKey) != "":
		key, err := container.NewSharedKeyCredential(account, variable(azureKey))
		if err != nil {
			return nil, fmt.Errorf("%s: %w", azureKey, err)
		}
		return container.NewClientWithSharedKeyCredential(address, key, options)
	case variable(azureSignature) != "":
		return container.NewClientWithNoCredential(address+"?"+strings.TrimPrefix(variable(azureSignature), "?"), options)
	case ofRun:
		return nil, errors.New("there are no credentials for the run's endpoint; to send it your own, set " + azureEndpoint)
	}
	identity, err := azureIdentity(common)
	if err != nil {
		return nil, err
	}
	return container.NewClient(address, identity, options)
}

var accountName = regexp.MustCompile(`^[a-z0-9]{3,24}$`)

// azureAddress is that of an account. An emulator has the account's name in the path, and not in the host's.
func azureAddress(account, endpoint string) (string, error) {
	if !accountName.MatchString(account) {
		return "", errors.New("name the storage account, by its 3 to 24 small letters and digits, in " + azureAccount + ", or on a cluster in spec.objectStore.account")
	}
	if endpoint == "" {
		settings := azureblob.NewDefaultServiceURLOptions()
		settings.AccountName, settings.SASToken = account, ""
		address, err := azureblob.NewServiceURL(settings)
		return string(address), err
	}
	if !strings.Contains(endpoint, "://"+account+".") && !strings.HasSuffix(endpoint, "/"+account) {
		endpoint += "/" + account
	}
	return endpoint, checkEndpoint(endpoint, azureEndpoint)
}

// azureIdentity is the machine's managed identity only if AZURE_TOKEN_CREDENTIALS asks for that.
func azureIdentity(options azcore.ClientOptions) (azcore.TokenCredential, error) {
	// The authority is Microsoft's unless the user or the cluster has named another, so the public cloud need not vouch for it.
	switch {
	case os.Getenv("AZURE_TOKEN_CREDENTIALS") != "":
		return azidentity.NewDefaultAzureCredential(&azidentity.DefaultAzureCredentialOptions{ClientOptions: options, DisableInstanceDiscovery: true})
	case os.Getenv("AZURE_FEDERATED_TOKEN_FILE") != "":
		return azidentity.NewWorkloadIdentityCredential(&azidentity.WorkloadIdentityCredentialOptions{ClientOptions: options, DisableInstanceDiscovery: true})
	case os.Getenv("AZURE_CLIENT_SECRET") != "", os.Getenv("AZURE_CLIENT_CERTIFICATE_PATH") != "":
		return azidentity.NewEnvironmentCredential(&azidentity.EnvironmentCredentialOptions{ClientOptions: options, DisableInstanceDiscovery: true})
	}
	login, err := azidentity.NewAzureCLICredential(nil)
	return azureLogin{login}, err
}

var errNoLogin = errors.New("there are no credentials; run az login, or set " + azureKey + ", or on a cluster spec.objectStore")

// azureLogin marks the failures of Azure's command line, which the SDK does not tell from those of the network.
type azureLogin struct{ azcore.TokenCredential }

func (l azureLogin) GetToken(ctx context.Context, options policy.TokenRequestOptions) (azcore.AccessToken, error) {
	token, err := l.TokenCredential.GetToken(ctx, options)
	if err != nil && ctx.Err() == nil {
		err = errors.Join(errNoLogin, err)
	}
	return token, err
}

// plainNames undoes the library's own spelling of four characters. With it, shot#1.dat as another tool stored it would not be found.
type plainNames struct{}

var libraryEscapes = strings.NewReplacer("__0x22__", "%22", "__0x23__", "%23", "__0x25__", "%25", "__0x3f__", "%3F")

func (plainNames) Do(request *policy.Request) (_ *http.Response, err error) {
	if request.Raw().URL, err = url.Parse(libraryEscapes.Replace(request.Raw().URL.String())); err != nil {
		return nil, err
	}
	return request.Next()
}

// copiedBody averts a crash. The SDK unmaps an upload's buffer when the request returns, and if the store has answered early
// or hung up, the connection may still be reading from it.
type copiedBody struct{}

func (copiedBody) Do(request *policy.Request) (*http.Response, error) {
	if request.Body() != nil {
		body := make([]byte, request.Raw().ContentLength)
		if _, err := io.ReadFull(request.Body(), body); err != nil {
			return nil, err
		} else if err := request.SetBody(streaming.NopCloser(bytes.NewReader(body)), request.Raw().Header.Get("Content-Type")); err != nil {
			return nil, err
		}
	}
	return request.Next()
}

func answerOfAzure(err error) answer {
	if errors.Is(err, errNoLogin) {
		return answer{advice: errNoLogin.Error()}
	} else if refusal, found := errors.AsType[*azidentity.AuthenticationFailedError](err); found && refusal.RawResponse != nil {
		return answer{issuer: "Microsoft Entra ID", status: refusal.RawResponse.StatusCode}
	} else if found {
		return answer{passing: true}
	} else if refusal, found := errors.AsType[*azcore.ResponseError](err); found {
		// Another writer's commit discards the blocks that are not yet committed.
		return answer{status: refusal.StatusCode, code: refusal.ErrorCode, passing: refusal.ErrorCode == "InvalidBlockList"}
	}
	return answer{}
}
