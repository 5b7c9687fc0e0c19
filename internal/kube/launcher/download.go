package launcher

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"strings"
	"time"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/format/archive"
	"github.com/terrafwi/terrafwi/internal/format/strictfs"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

// download brings spec.inputs.url to the volume, once: later attempts find the folder there.
type download struct {
	manifest    string // the file with the run
	credentials string // the folder with the Secret's keys, if there is one
	folder      string
	stall       time.Duration // 0 is stallTimeout

	size int64 // of the file, in bytes, if this process has downloaded it
}

// temporary marks a failure that another attempt may not meet.
type temporary struct{ error }

// run returns the zero report if the inputs are in place.
func (d *download) run(ctx context.Context) protocol.Report {
	_, err := os.Stat(d.folder)
	if errors.Is(err, fs.ErrNotExist) {
		err = d.install(ctx)
	} else if err != nil { // to download again would remove what may be there
		return storageFailure(fmt.Errorf("looking for the inputs: %w", err))
	}
	_, mayPass := errors.AsType[temporary](err)
	switch {
	case err == nil:
		return protocol.Report{}
	case ctx.Err() != nil:
		return toldToStop
	case mayPass:
		return failure(v1alpha1.ReasonCrashed, "spec.inputs.url: %v", err)
	case strictfs.IsFault(err), errors.Is(err, fs.ErrPermission):
		return storageFailure(fmt.Errorf("storing the inputs: %w", err))
	default:
		return failure(v1alpha1.ReasonInvalidInput, "spec.inputs.url: %v", err)
	}
}

func (d *download) install(ctx context.Context) error {
	var run v1alpha1.InversionRun
	text, err := os.ReadFile(d.manifest)
	if err := cmp.Or(err, json.Unmarshal(text, &run)); err != nil {
		return err
	}
	inputs := run.Spec.Inputs
	source, err := url.Parse(inputs.URL)
	if err != nil {
		return errors.Unwrap(err) // without the URL, whose query may be a secret
	}

	secret, err := readSecret(d.credentials)
	if err != nil {
		return temporary{fmt.Errorf("reading the Secret in spec.inputs.secretName: %w", err)}
	} else if d.credentials != "" && secret["token"]+secret["username"]+secret["ca.crt"]+secret["proxyUsername"] == "" {
		return errors.New("the Secret in spec.inputs.secretName has none of the keys token, username, proxyUsername and ca.crt")
	}
	server, err := newFetcher(source, inputs.Proxy, secret)
	if err != nil {
		return err
	}
	server.stall = cmp.Or(d.stall, server.stall)
	file, err := d.openPartial()
	if err != nil {
		return err
	}
	defer file.Close()
	if err := server.complete(ctx, file); err != nil {
		return err // the next attempt goes on with the file
	}
	defer os.Remove(file.Name())
	hash := sha256.New()
	if d.size, err = io.Copy(hash, io.NewSectionReader(file, 0, math.MaxInt64)); err != nil {
		return err
	}
	if sum := fmt.Sprintf("%x", hash.Sum(nil)); !strings.EqualFold(sum, inputs.SHA256) {
		return fmt.Errorf("the %d bytes there have the SHA-256 %s, which is not spec.inputs.sha256", d.size, sum)
	}
	unpacked := file.Name() + ".unpacked"
	if _, err := archive.Extract(file, d.size, unpacked, path.Base(source.Path)); err != nil {
		return err
	}
	if info, err := os.Stat(filepath.Join(unpacked, inputs.SubPath)); strictfs.IsFault(err) {
		return err
	} else if err != nil || !info.IsDir() {
		return fmt.Errorf("the download has no folder %q, which spec.inputs.subPath names", inputs.SubPath)
	}
	return os.Rename(filepath.Join(unpacked, inputs.SubPath), d.folder)
}

// openPartial opens what there is of this download, and removes any other, whole or not, from beside the folder.
func (d *download) openPartial() (*os.File, error) {
	parent, name := filepath.Dir(d.folder), ".download-"+filepath.Base(d.folder)
	if err := os.MkdirAll(parent, 0o775); err != nil {
		return nil, err
	}
	entries, err := os.ReadDir(parent)
	for _, entry := range entries {
		if entry.Name() != name {
			err = cmp.Or(err, os.RemoveAll(filepath.Join(parent, entry.Name())))
		}
	}
	if err != nil {
		return nil, err
	}
	return os.OpenFile(filepath.Join(parent, name), os.O_CREATE|os.O_RDWR, 0o664)
}

// readSecret reads the keys of a mounted Secret. Those that it lacks are empty, and all are if there is no folder.
func readSecret(folder string) (map[string]string, error) {
	secret := map[string]string{}
	if folder == "" {
		return secret, nil
	}
	for _, key := range []string{"token", "username", "password", "proxyUsername", "proxyPassword", "ca.crt"} {
		value, err := os.ReadFile(filepath.Join(folder, key))
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
		secret[key] = strings.TrimRight(string(value), "\r\n") // a value made from a file often ends in a newline
	}
	return secret, nil
}
