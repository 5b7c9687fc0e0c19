package launcher

import (
	"context"
	"io"
	"log"
	"os"
	"path"
	"path/filepath"
	"time"

	"github.com/terrafwi/terrafwi/internal/run/bucket"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

const (
	logCopyInterval = 30 * time.Second
	logCopyTimeout  = 3 * time.Second // for the last copy, within the pod's grace period
)

// copyLog keeps a copy of the log in the run's bucket, if it has one. The result makes a last copy, and stops.
func (l *leader) copyLog() (finish func()) {
	if l.logBucket == "" {
		return func() {}
	}
	ctx, cancel := context.WithCancel(context.Background())
	last, done := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(done)
		client, err := bucket.Connect(ctx, l.logBucket, bucket.Access{})
		if err != nil { // the solver says why
			return
		}
		for copied, more := int64(0), true; more; {
			select {
			case <-time.After(logCopyInterval):
			case <-last:
				more = false
			}
			if copied, err = putLog(client, l.logFile, copied); err != nil && !more {
				log.Printf("the log stays with the pod: %v", err)
			}
		}
	}()
	return func() {
		close(last)
		defer time.AfterFunc(logCopyTimeout, cancel).Stop()
		<-done
		cancel()
	}
}

// putLog returns the size of the stored copy, in bytes.
func putLog(client *bucket.Client, name string, stored int64) (int64, error) {
	file, err := os.Open(name)
	if err != nil {
		return stored, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil || info.Size() == stored {
		return stored, err
	}
	err = client.Put(path.Join(protocol.LogsFolder, filepath.Base(name)), func(w io.Writer) error { _, err := io.Copy(w, file); return err })
	if err != nil {
		return stored, err
	}
	return info.Size(), nil
}
