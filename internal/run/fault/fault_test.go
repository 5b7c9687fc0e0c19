package fault

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/terrafwi/terrafwi/internal/run/bucket"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

func TestAFaultFollowsFromTheErrorAndNotFromItsText(t *testing.T) {
	file := filepath.Join(t.TempDir(), "fault")
	t.Setenv(FileVariable, file)
	if got := Told(file); got != "" {
		t.Errorf("before any failure, the fault is %s", got)
	}
	writing := func(name string, err error) error {
		return fmt.Errorf("cannot write: %w", &fs.PathError{Op: "write", Path: name, Err: err})
	}
	for err, want := range map[error]protocol.Fault{
		writing("a.ckpt", syscall.EIO):                                      protocol.VolumeSilent,
		writing("a.ckpt", syscall.ESTALE):                                   protocol.VolumeSilent,
		errors.Join(writing("a", syscall.EBADF), writing("a", syscall.EIO)): protocol.VolumeSilent,
		writing("timed out/a.ckpt", syscall.ENOSPC):                         protocol.VolumeUnusable,
		writing("copies of s3://surveys/a.ckpt", syscall.EACCES):            protocol.VolumeUnusable,
		writing("s3://results/a.ckpt", fs.ErrNotExist):                      protocol.BucketUnusable,
		fmt.Errorf("%w: the credentials have timed out", bucket.ErrRefused): protocol.BucketUnusable,
	} {
		Tell(err)
		if got := Told(file); got != want {
			t.Errorf("%v: got %s, want %s", err, got, want)
		}
	}
}
