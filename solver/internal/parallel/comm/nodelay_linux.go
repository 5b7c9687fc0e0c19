package comm

import (
	"net/netip"
	"os"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// sendPromptly turns Nagle's algorithm off on this rank's connection to its launcher. MPI ends with several short
// messages that have no answer, and would wait 40 ms for the first to be acknowledged. Failure costs only that time.
func sendPromptly() {
	_, launcher, _ := strings.Cut(os.Getenv("PMIX_SERVER_URI2"), "tcp4://")
	files, _ := os.ReadDir("/proc/self/fd")
	for _, file := range files {
		fd, _ := strconv.Atoi(file.Name())
		peer, _ := unix.Getpeername(fd)
		if p, ok := peer.(*unix.SockaddrInet4); ok && netip.AddrPortFrom(netip.AddrFrom4(p.Addr), uint16(p.Port)).String() == launcher {
			_ = unix.SetsockoptInt(fd, unix.IPPROTO_TCP, unix.TCP_NODELAY, 1)
		}
	}
}
