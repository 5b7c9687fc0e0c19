package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"sync"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/format/atomicfile"
	"github.com/terrafwi/terrafwi/internal/format/strictfs"
	"github.com/terrafwi/terrafwi/internal/run/bucket"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/internal/run/results"
	"github.com/terrafwi/terrafwi/internal/run/runfolder"
	"github.com/terrafwi/terrafwi/solver"
)

// takenFolder is a run's folder that this attempt may write.
type takenFolder interface {
	solver.Store
	Beat() error
	Close()
}

// takeFolder takes a folder on a disk or in a bucket. For a bucket, statusDir may name a local folder to show the run's state in.
func takeFolder(ctx context.Context, disk atomicfile.Disk, location string, attempt int64, statusDir string) (takenFolder, error) {
	if !bucket.IsURL(location) {
		folder := runfolder.At(disk, location)
		return folder, folder.Take(ctx, attempt)
	}
	client, err := bucket.Connect(ctx, location, bucket.Access{})
	if err != nil {
		return nil, err
	}
	folder := &bucketFolder{}
	if statusDir != "" {
		if err := disk.MkdirAll(statusDir, 0o775); err != nil {
			return nil, err
		}
		folder.local = runfolder.At(disk, statusDir)
	}
	folder.Folder, err = client.Take(attempt, folder.noteOutage)
	return folder, err
}

// bucketFolder also keeps the status and the heartbeat where a launcher can see them while the store is down.
type bucketFolder struct {
	*bucket.Folder
	local *runfolder.Folder // may be nil

	lock   sync.Mutex
	status v1alpha1.Progress // as last stored
}

func (b *bucketFolder) Close() {}

func (b *bucketFolder) Beat() error {
	if b.local == nil {
		return nil
	}
	return b.local.Beat()
}

func (b *bucketFolder) Write(name string, content func(io.Writer) error) error {
	if err := b.Folder.Write(name, content); err != nil || name != protocol.StatusFile || b.local == nil {
		return err
	}
	b.lock.Lock()
	defer b.lock.Unlock()
	if err := b.local.Write(name, content); err != nil {
		return err
	}
	text, err := fs.ReadFile(b.local, name)
	b.status = v1alpha1.Progress{}
	return errors.Join(err, json.Unmarshal(text, &b.status))
}

// noteOutage gets the cause of one that has begun, or nil at its end.
func (b *bucketFolder) noteOutage(cause error) {
	b.lock.Lock()
	defer b.lock.Unlock()
	status := b.status
	if cause == nil {
		fmt.Fprintln(os.Stderr, "the store is back")
	} else {
		status.Phase, status.Reason, status.Message = v1alpha1.PhaseRunning, v1alpha1.ReasonStoreUnavailable, "waiting, since "+oneLine(cause.Error())
		fmt.Fprintln(os.Stderr, status.Message)
	}
	if b.local != nil {
		_ = results.WriteStatus(b.local, status) // the next status fails the run if this lasts
	}
}

// sourceCopy is where a run's folder keeps the result that it starts from.
func sourceCopy(name string) string { return path.Join(protocol.FromRunFolder, name) }

// keepSource copies the result that a run starts from to its folder, so that the other run may then change or go.
func keepSource(folder solver.Store, name string, source fs.FS) error {
	kept := path.Join(sourceCopy(name), protocol.ModelFile)
	if exists, err := strictfs.Exists(folder, kept); exists || err != nil {
		return err
	}
	file, err := source.Open(protocol.ModelFile)
	if err != nil {
		return err
	}
	defer file.Close()
	return folder.Write(kept, func(w io.Writer) error { _, err := io.Copy(w, file); return err })
}
