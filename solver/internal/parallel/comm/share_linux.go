package comm

import (
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"strings"
	"unsafe"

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

const hugePage = 2 << 20 // bytes

// mapAll asks for an address that starts a huge page, within a stretch that it has just found free.
func (f commonFile) mapAll(size int) ([]byte, error) {
	free, err := unix.MmapPtr(-1, 0, nil, uintptr(size+hugePage), unix.PROT_NONE, unix.MAP_PRIVATE|unix.MAP_ANONYMOUS)
	if err != nil {
		return nil, err
	}
	_ = unix.MunmapPtr(free, uintptr(size+hugePage))
	start, err := unix.MmapPtr(int(f), 0, unsafe.Add(free, -uintptr(free)%hugePage), uintptr(size), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED)
	if err != nil {
		return nil, err
	}
	return unsafe.Slice((*byte)(start), size), nil
}

// makeHugePages makes every so many of the memory's huge pages, from the first given. Linux gives shared memory
// none unless told to, and only where it has a small page to start from. Refusal costs only speed.
func makeHugePages(memory []byte, first, every int) {
	for at := first * hugePage; at+hugePage <= len(memory); at += every * hugePage {
		if unix.Madvise(memory[at:at+1], unix.MADV_POPULATE_WRITE) != nil || errors.Is(unix.Madvise(memory[at:at+hugePage], unix.MADV_COLLAPSE), unix.EINVAL) {
			return
		}
	}
}

// Release ends this process's use of memory from Share.
func Release(memory []byte) {
	_ = unix.MunmapPtr(unsafe.Pointer(unsafe.SliceData(memory)), uintptr(len(memory))) // it fails only for nil
}
