package plugin

import (
	"archive/tar"
	"context"
	"errors"
	"fmt"
	"io"
	"path"
	"path/filepath"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/format/archive"
	"github.com/terrafwi/terrafwi/internal/format/atomicfile"
	"github.com/terrafwi/terrafwi/internal/run/bucket"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

// openBucket uses the run's Secret if the user may read that, and else the user's own credentials.
func (c *cluster) openBucket(ctx context.Context, folder *v1alpha1.BucketFolder) (*bucket.Client, error) {
	var secret corev1.Secret
	store := folder.Store
	if store.SecretName != "" {
		if err := c.get(ctx, store.SecretName, &secret); err != nil && !apierrors.IsForbidden(err) && !apierrors.IsNotFound(err) {
			return nil, err
		}
	}
	return bucket.Connect(ctx, folder.URL, bucket.Access{Endpoint: store.Endpoint, Region: store.Region, Account: store.Account, Secret: secret.Data})
}

// readBucket gives visit the wanted files of a run's folder.
func (c *cluster) readBucket(ctx context.Context, folder *v1alpha1.BucketFolder, wanted func(string) bool, visit func(string, io.Reader) error) error {
	client, err := c.openBucket(ctx, folder)
	if err != nil {
		return err
	}
	return client.Each(protocol.LogsFolder, wanted, visit)
}

func (c *cluster) fetchFromBucket(ctx context.Context, from *v1alpha1.BucketFolder, folder string, all bool) (totals archive.Totals, err error) {
	sizes := map[string]int64{} // a file that changes meanwhile comes twice
	err = c.readBucket(ctx, from, func(name string) bool { return all || protocol.IsResult(name) }, func(name string, content io.Reader) error {
		local, err := filepath.Localize(name)
		if err != nil {
			return fmt.Errorf("%s in %s: %w", name, from.URL, err)
		}
		return atomicfile.Writer{}.Write(filepath.Join(folder, local), func(w io.Writer) (err error) {
			sizes[name], err = io.Copy(w, content)
			return err
		})
	})
	for _, size := range sizes {
		totals.Files, totals.Bytes = totals.Files+1, totals.Bytes+size
	}
	if err == nil && totals.Files == 0 {
		err = fmt.Errorf("%s holds nothing yet", from.URL)
	}
	return totals, err
}

func (c *cluster) printLogFromBucket(ctx context.Context, from *v1alpha1.BucketFolder, log string, out io.Writer) error {
	found := false
	err := c.readBucket(ctx, from, func(name string) bool { return name == log }, func(_ string, content io.Reader) error {
		found = true
		_, err := io.Copy(out, content)
		return err
	})
	if err == nil && !found {
		return fmt.Errorf("%s has no %s: its pod may have been lost before it stored that", from.URL, log)
	}
	return err
}

// uploadToBucket stores the files that would go to a claim, under the same names.
func uploadToBucket(ctx context.Context, location string, pack packer) error {
	client, err := bucket.Connect(ctx, location, bucket.Access{})
	if err != nil {
		return err
	}
	archived := streamArchive(pack)
	defer archived.Close()
	for files := tar.NewReader(archived); ; {
		header, err := files.Next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err == nil && header.Typeflag == tar.TypeReg {
			err = client.Put(path.Clean(header.Name), func(w io.Writer) error { _, err := io.Copy(w, files); return err })
		}
		if err != nil {
			return err
		}
	}
}
