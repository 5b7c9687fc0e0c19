package bucket

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"cloud.google.com/go/compute/metadata"
	"cloud.google.com/go/storage"
	"gocloud.dev/blob"
	"gocloud.dev/blob/gcsblob"
	"golang.org/x/oauth2"
	"golang.org/x/oauth2/google"
	"google.golang.org/api/googleapi"
	"google.golang.org/api/option"
)

const googleScope = "https://www.googleapis.com/auth/cloud-platform"

func openGoogle(ctx context.Context, bucket string, access Access) (*blob.Bucket, error) {
	// Without this option the SDK looks for credentials of its own, even if it is given a client that has some.
	options := []option.ClientOption{option.WithoutAuthentication(), storage.WithJSONReads()}
	endpoint, ofRun := access.endpoint("STORAGE_EMULATOR_HOST")
	if endpoint != "" {
		if !strings.Contains(endpoint, "://") {
			endpoint = "http://" + endpoint
		}
		if err := checkEndpoint(endpoint, "STORAGE_EMULATOR_HOST"); err != nil {
			return nil, err
		}
		options = append(options, option.WithEndpoint(endpoint+"/storage/v1/"))
	}
	ctx = context.WithValue(ctx, oauth2.HTTPClient, access.httpClient())
	tokens, err := googleTokens(ctx, access.key("GOOGLE_CREDENTIALS"), endpoint, ofRun)
	if err != nil {
		return nil, fmt.Errorf("%w: gs://%s: %w", ErrRefused, bucket, err)
	}
	client, err := storage.NewClient(ctx, append(options, option.WithHTTPClient(oauth2.NewClient(ctx, tokens)))...)
	if err != nil {
		return nil, err
	}
	// The SDK would repeat an upload without end, and so hide an outage. It still repeats each part of a large one.
	client.SetRetry(storage.WithPolicy(storage.RetryNever))
	return gcsblob.OpenBucket(ctx, nil, bucket, &gcsblob.Options{Client: client})
}

// googleTokens is nil for an emulator that needs none.
func googleTokens(ctx context.Context, key, endpoint string, ofRun bool) (oauth2.TokenSource, error) {
	if !ofRun {
		key = cmp.Or(key, os.Getenv("GOOGLE_CREDENTIALS"))
	}
	switch {
	case key != "": // other kinds of credentials can name files to read and programs to run
		account, err := google.JWTConfigFromJSON([]byte(key), googleScope)
		if err != nil {
			return nil, errors.New("GOOGLE_CREDENTIALS must hold the JSON key of a service account")
		}
		return account.TokenSource(ctx), nil
	case ofRun:
		return nil, nil
	case os.Getenv("GOOGLE_APPLICATION_CREDENTIALS") != "", endpoint == "" && hasGcloudLogin():
		found, err := google.FindDefaultCredentials(ctx, googleScope) // it stops at either file
		if err != nil {
			return nil, err
		}
		return found.TokenSource, nil
	case os.Getenv("GCE_METADATA_HOST") != "":
		return google.ComputeTokenSource("", googleScope), nil
	case endpoint != "":
		return nil, nil
	}
	return nil, errors.New("there are no credentials; run gcloud auth application-default login, or set GOOGLE_APPLICATION_CREDENTIALS, or on a cluster spec.objectStore")
}

func hasGcloudLogin() bool {
	settings := filepath.Join(os.Getenv("HOME"), ".config")
	if runtime.GOOS == "windows" {
		settings = os.Getenv("APPDATA")
	}
	_, err := os.ReadFile(filepath.Join(settings, "gcloud", "application_default_credentials.json"))
	return err == nil && filepath.IsAbs(settings)
}

func answerOfGoogle(err error) answer {
	const metadataServer = "Google's metadata server"
	if refusal, found := errors.AsType[*oauth2.RetrieveError](err); found {
		return answer{issuer: "Google's token service", status: refusal.Response.StatusCode, code: refusal.ErrorCode}
	} else if refusal, found := errors.AsType[*metadata.Error](err); found {
		return answer{issuer: metadataServer, status: refusal.Code}
	} else if _, found := errors.AsType[metadata.NotDefinedError](err); found {
		return answer{issuer: metadataServer, status: http.StatusNotFound}
	} else if refusal, found := errors.AsType[*googleapi.Error](err); found {
		return answer{status: refusal.Code}
	} else if errors.Is(err, storage.ErrObjectNotExist) || errors.Is(err, storage.ErrBucketNotExist) {
		return answer{status: http.StatusNotFound}
	}
	return answer{}
}
