package launcher

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"time"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/format/atomicfile"
	"github.com/terrafwi/terrafwi/internal/run/bucket"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

// activity is when the solver last touched its files. It is only ever compared for equality,
// because the volume's clock may not be this pod's.
type activity struct{ status, heartbeat time.Time }

// readActivity gives the zero time for a file that does not exist.
func readActivity(folder string) (a activity, err error) {
	for name, modified := range map[string]*time.Time{protocol.StatusFile: &a.status, protocol.HeartbeatFile: &a.heartbeat} {
		if info, err := os.Stat(filepath.Join(folder, name)); err == nil {
			*modified = info.ModTime()
		} else if !errors.Is(err, fs.ErrNotExist) {
			return activity{}, err
		}
	}
	return a, nil
}

// readProgress returns nil if the solver has written no status.
func readProgress(folder string) (*v1alpha1.Progress, error) {
	text, err := os.ReadFile(filepath.Join(folder, protocol.StatusFile))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	var progress v1alpha1.Progress
	if err := json.Unmarshal(text, &progress); err != nil {
		return nil, fmt.Errorf("%s: %w", protocol.StatusFile, err)
	}
	return &progress, nil
}

// copyOnce copies a file, from a disk or from a run's folder in a bucket, whole or not at all. It leaves an earlier copy alone.
func copyOnce(ctx context.Context, from, to string) error {
	if _, err := os.Stat(to); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	folder, name := path.Split(from)
	files, err := bucket.OpenResult(ctx, cmp.Or(folder, "."))
	if err != nil {
		return err
	}
	source, err := files.Open(name)
	if err != nil {
		return err
	}
	defer source.Close()
	return atomicfile.Writer{Shared: true}.Write(to, func(w io.Writer) error {
		_, err := io.Copy(w, source)
		return err
	})
}
