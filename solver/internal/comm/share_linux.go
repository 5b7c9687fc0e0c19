package comm

import (
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"strings"

	"golang.org/x/sys/unix"
)

// commonFile is memory with a file descriptor and no path. Unlike an MPI window it needs no room in /dev/shm,
// which containers keep small, and nothing is left of it however its processes end.
type commonFile int

// createCommonFile also returns the address by which other processes on the host open the file.
func createCommonFile(size int64) (commonFile, []byte, error) {
	name := "terrafwi-" + rand.Text()
	fd, err := unix.MemfdCreate(name, unix.MFD_CLOEXEC)
	if err != nil {
		return 0, nil, err
	}
	if err := unix.Ftruncate(fd, size); err != nil {
		commonFile(fd).close()
		return 0, nil, err
	}
	return commonFile(fd), fmt.Appendf(nil, "/proc/%d/fd/%d %s", os.Getpid(), fd, name), nil
}

func openCommonFile(address []byte) (commonFile, error) {
	// On another host, or in another container, the same path may be some other file.
	path, name, _ := strings.Cut(string(address), " ")
	if target, err := os.Readlink(path); err != nil || !strings.HasPrefix(target, "/memfd:"+name) {
		return 0, errors.New("the first rank's memory is out of reach")
	}
	fd, err := unix.Open(path, unix.O_RDWR|unix.O_CLOEXEC, 0)
	return commonFile(fd), err
}

func (f commonFile) close() { _ = unix.Close(int(f)) }

func (f commonFile) mapAll(size int) ([]byte, error) {
	return unix.Mmap(int(f), 0, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED)
}

// Release ends this process's use of memory from Share.
func Release(memory []byte) {
	_ = unix.Munmap(memory) // it fails only for nil
}
