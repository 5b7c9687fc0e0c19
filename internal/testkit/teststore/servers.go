package teststore

import (
	"context"
	"errors"
	"net/http"
	"path/filepath"
	"strings"

	"github.com/Azure/azure-sdk-for-go/sdk/storage/azblob/container"
	"github.com/aws/aws-sdk-go-v2/credentials"
	"github.com/aws/aws-sdk-go-v2/service/s3"
)

type server struct {
	tool, variable, program string // the variable names the folder that hack/tool.sh gives for the tool
	flags                   func(folder, host string) []string
	portFlags               []string // the last is for clients
	prepare                 func(ctx context.Context, url string) error
}

var servers = map[string]server{
	"s3": {
		tool: "seaweedfs", variable: "TERRAFWI_SEAWEEDFS", program: "weed", prepare: prepareS3,
		portFlags: []string{"-master.port.grpc", "-master.port", "-volume.port.grpc", "-volume.port", "-filer.port.grpc", "-filer.port", "-s3.port.grpc", "-s3.port"},
		flags: func(folder, host string) []string {
			return []string{
				"server", "-s3", "-dir", folder, "-ip", host, "-master.telemetry=false", "-master.volumeSizeLimitMB=256", "-volume.max=64", "-volume.preStopSeconds=0",
				"-master.raftHashicorp", "-master.electionTimeout=1s", "-master.heartbeatInterval=100ms", "-s3.port.iceberg=0",
				"-s3.localSocket", filepath.Join(folder, "s3.sock"), "-filer.localSocket", filepath.Join(folder, "filer.sock"),
			}
		},
	},
	"gs": {
		tool: "fake-gcs-server", variable: "TERRAFWI_FAKE_GCS", program: "fake-gcs-server", prepare: prepareGoogle, portFlags: []string{"-port"},
		flags: func(_, host string) []string {
			return []string{"-scheme", "http", "-host", host, "-backend", "memory", "-log-level", "error"}
		},
	},
	"azblob": { // from release 3.34 on it would also need --disableTelemetry
		tool: "azurite", variable: "TERRAFWI_AZURITE", program: "azurite-blob", prepare: prepareAzure, portFlags: []string{"--blobPort"},
		flags: func(_, host string) []string {
			return []string{"--blobHost", host, "--inMemoryPersistence", "--skipApiVersionCheck", "--silent"}
		},
	},
}

func prepareS3(ctx context.Context, url string) error {
	api := s3.New(s3.Options{BaseEndpoint: &url, UsePathStyle: true, Region: "us-east-1", RetryMaxAttempts: 1, Credentials: credentials.NewStaticCredentialsProvider(KeyID, SecretKey, "")})
	_, _ = api.CreateBucket(ctx, &s3.CreateBucketInput{Bucket: new(Bucket)}) // it may exist
	_, err := api.PutObject(ctx, &s3.PutObjectInput{Bucket: new(Bucket), Key: new("ready"), Body: strings.NewReader("ready")})
	return err
}

func prepareGoogle(_ context.Context, url string) error {
	answer, err := http.Post(url+"/storage/v1/b", "application/json", strings.NewReader(`{"name": "`+Bucket+`"}`))
	if err != nil {
		return err
	}
	defer answer.Body.Close()
	if answer.StatusCode != http.StatusOK {
		return errors.New(answer.Status)
	}
	return nil
}

func prepareAzure(ctx context.Context, url string) error {
	client, err := Container(url)
	if err == nil {
		_, err = client.Create(ctx, nil)
	}
	return err
}

// Container is a plain client of the bucket at Azurite's URL.
func Container(url string) (*container.Client, error) {
	options := &container.ClientOptions{}
	options.Retry.MaxRetries = -1
	return container.NewClientFromConnectionString(ConnectionString(url), Bucket, options)
}

// ConnectionString leads to Azurite's URL.
func ConnectionString(url string) string {
	return "AccountName=" + Account + ";AccountKey=" + AzureKey + ";BlobEndpoint=" + url + "/" + Account
}
