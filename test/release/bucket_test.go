package release_test

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/aws/aws-sdk-go-v2/credentials"
	"github.com/aws/aws-sdk-go-v2/service/s3"

	"github.com/terrafwi/terrafwi/internal/testkit/teststore"
)

// s3 is a plain client, so that the objects are kept and restored by no code of the product's.
func (c *cluster) s3() *s3.Client {
	return s3.New(s3.Options{
		BaseEndpoint: &c.store.URL, UsePathStyle: true, Region: "us-east-1",
		Credentials: credentials.NewStaticCredentialsProvider(teststore.KeyID, teststore.SecretKey, ""),
	})
}

// zipBucket keeps every object under runs/. Those that solver report makes are filled with zeros, to take no room.
func (c *cluster) zipBucket(name string) {
	dir := c.TempDir()
	list, err := c.s3().ListObjectsV2(c.Context(), &s3.ListObjectsV2Input{Bucket: new(teststore.Bucket), Prefix: new("runs/")})
	must(c.T, err)
	for _, entry := range list.Contents {
		object, err := c.s3().GetObject(c.Context(), &s3.GetObjectInput{Bucket: new(teststore.Bucket), Key: entry.Key})
		must(c.T, err)
		content, err := io.ReadAll(object.Body)
		must(c.T, err)
		must(c.T, object.Body.Close())
		must(c.T, os.MkdirAll(filepath.Join(dir, path.Dir(*entry.Key)), 0o755))
		must(c.T, os.WriteFile(filepath.Join(dir, *entry.Key), content, 0o644))
	}
	folders, err := filepath.Glob(filepath.Join(dir, "runs", "*"))
	must(c.T, err)
	for _, folder := range folders {
		var manifest struct {
			Files map[string]struct {
				Name string `json:"object"`
			}
		}
		numbered, err := fs.Glob(os.DirFS(folder), ".terrafwi/manifests/*.json")
		must(c.T, err)
		must(c.T, json.Unmarshal(read(c.T, folder, slices.Max(append(numbered, ".terrafwi/manifest.json"))), &manifest))
		for file, object := range manifest.Files {
			if top, _, _ := strings.Cut(file, "/"); slices.Contains(rebuilt, top) {
				c.fillWithZeros(filepath.Join(folder, object.Name))
				c.fillWithZeros(filepath.Join(folder, file)) // the plain copy, if there is one
			}
		}
	}
	zipFolder(c.T, dir, name)
}

func (c *cluster) fillWithZeros(file string) {
	if info, err := os.Stat(file); err == nil {
		must(c.T, os.WriteFile(file, make([]byte, info.Size()), 0o644))
	}
}

func (c *cluster) unzipBucket(name string) {
	archive, err := zip.OpenReader(name)
	must(c.T, err)
	defer archive.Close()
	for _, file := range archive.File {
		if file.Mode().IsRegular() {
			content, err := fs.ReadFile(archive, file.Name)
			must(c.T, err)
			_, err = c.s3().PutObject(c.Context(), &s3.PutObjectInput{Bucket: new(teststore.Bucket), Key: &file.Name, Body: bytes.NewReader(content)})
			must(c.T, err)
		}
	}
}
