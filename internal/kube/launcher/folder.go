package launcher

import (
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/format/atomicfile"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

// activity is when the solver last touched its files. It is only ever compared for equality,
// because the volume's clock may not be this pod's.
type activity struct{ status, heartbeat time.Time }

func readActivity(folder string) activity {
	modified := func(name string) time.Time {
		info, err := os.Stat(filepath.Join(folder, name))
		if err != nil {
			return time.Time{}
		}
		return info.ModTime()
	}
	return activity{modified(protocol.StatusFile), modified(protocol.HeartbeatFile)}
}

// readProgress returns nil if there is no readable status.
func readProgress(folder string) *v1alpha1.Progress {
	var progress v1alpha1.Progress
	text, err := os.ReadFile(filepath.Join(folder, protocol.StatusFile))
	if err != nil || json.Unmarshal(text, &progress) != nil {
		return nil
	}
	return &progress
}

// copyOnce copies a file whole or not at all, and leaves an earlier copy alone.
func copyOnce(from, to string) error {
	if _, err := os.Stat(to); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	source, err := os.Open(from)
	if err != nil {
		return err
	}
	defer source.Close()
	return atomicfile.Writer{Shared: true}.Write(to, func(w io.Writer) error {
		_, err := io.Copy(w, source)
		return err
	})
}
