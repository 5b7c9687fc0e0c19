//go:build mpi && linux

package comm

import (
	"fmt"
	"net"
	"os"
	"runtime"
	"strings"
	"syscall"
	"testing"

	"github.com/terrafwi/terrafwi/internal/testkit/mpitest"
)

// join connects to the other ranks until the test ends.
func join(t *testing.T) Group {
	t.Helper()
	runtime.LockOSThread()
	world, leave, err := Join()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(leave)
	return world
}

func TestRanks_shareMemoryOnlyWhereAllCan(t *testing.T) {
	if !mpitest.OnRanks(t, 4) {
		return
	}
	world := join(t)

	memory, err := world.Share(8)
	if err != nil {
		t.Fatal(err)
	}
	defer Release(memory)
	memory[world.Rank()] = byte(1 + world.Rank())
	if world.Barrier(); string(memory) != "\x01\x02\x03\x04\x00\x00\x00\x00" {
		t.Errorf("the memory holds %v", memory)
	}

	for _, c := range [][2]int{{4, 4}, {2, 2}, {3, 1}, {1, 1}} {
		t.Setenv("OMPI_COMM_WORLD_LOCAL_SIZE", fmt.Sprint(c[0]))
		if got := world.Sharers(); got != c[1] {
			t.Errorf("with %d ranks on a host, %d share", c[0], got)
		}
	}

	t.Setenv("OMPI_COMM_WORLD_LOCAL_SIZE", "2")
	if world.Rank() == 2 { // the first of the second host
		if err := syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 1 << 30, Max: 1 << 30}); err != nil {
			t.Error(err)
		}
	}
	if got := world.Sharers(); got != 1 {
		t.Errorf("%d ranks share, though one has a limit on its files", got)
	}
	host := world.Split(world.world[world.Rank()/2*2:][:2])
	defer host.Free()
	_, err = host.Share(2 << 30)
	if limited := world.Rank() >= 2; limited != strings.Contains(fmt.Sprint(err), "cannot share 2048 MiB") {
		t.Errorf("rank %d got the error %v", world.Rank(), err)
	}
}

// MPI gives a new communicator the lowest number that is free, so the same number means that none was left over.
func TestRanks_freeWhatTheySplit(t *testing.T) {
	if !mpitest.OnRanks(t, 4) {
		return
	}
	world := join(t)
	t.Setenv("OMPI_COMM_WORLD_LOCAL_SIZE", "2") // so that Sharers splits the world
	split := func() Group { return world.Split(world.world[world.Rank()/2*2:][:2]) }
	first := split()
	want := number(first.comm)
	first.Free()
	world.Sharers()
	second, third := split(), split()
	defer second.Free()
	defer third.Free()
	if number(second.comm) != want || number(third.comm) == want {
		t.Errorf("after communicator %d was freed came %d and %d", want, number(second.comm), number(third.comm))
	}
}

func TestRanks_openNoOtherFileAtTheSameAddress(t *testing.T) {
	file, address, err := createCommonFile(8)
	if err != nil {
		t.Fatal(err)
	}
	defer file.close()
	for address, fits := range map[string]bool{
		string(address): true, "": false, fmt.Sprintf("/proc/%d/fd/%d terrafwi-OTHER", os.Getpid(), file): false,
	} {
		opened, err := openCommonFile([]byte(address))
		if err == nil {
			opened.close()
		}
		if fits != (err == nil) {
			t.Errorf("%q: got the error %v", address, err)
		}
	}
}

func TestRanks_useNoNetworkOnOneHost(t *testing.T) {
	if !mpitest.OnRanks(t, 2) {
		return
	}
	join(t)
	libraries, err := os.ReadFile("/proc/self/maps")
	if err != nil || !strings.Contains(string(libraries), "mca_btl_vader") || strings.Contains(string(libraries), "mca_btl_tcp") {
		t.Errorf("Open MPI has loaded other transports than shared memory: %v\n%s", err, libraries)
	}
}

func TestRanks_sendPromptlyToTheLauncherAlone(t *testing.T) {
	if !mpitest.OnRanks(t, 2) {
		return
	}
	listener, err := net.ListenTCP("tcp4", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	other, err := net.DialTCP("tcp4", nil, listener.Addr().(*net.TCPAddr))
	if err != nil {
		t.Fatal(err)
	}
	defer other.Close()
	if err := other.SetNoDelay(false); err != nil {
		t.Fatal(err)
	}

	join(t)
	var prompt []string
	for fd := range 256 {
		if on, _ := syscall.GetsockoptInt(fd, syscall.IPPROTO_TCP, syscall.TCP_NODELAY); on > 0 {
			peer, _ := syscall.Getpeername(fd)
			prompt = append(prompt, fmt.Sprint(":", peer.(*syscall.SockaddrInet4).Port))
		}
	}
	if launcher := os.Getenv("PMIX_SERVER_URI2"); len(prompt) != 1 || !strings.HasSuffix(launcher, prompt[0]) {
		t.Errorf("the connections to %v send promptly, and the launcher is %s", prompt, launcher)
	}
}

func TestRanks_passLongArraysThroughATree(t *testing.T) {
	if !mpitest.OnRanks(t, 6) {
		return
	}
	world, values := join(t), make([]float64, 2*valuesPerPiece+7)
	for n := range values {
		values[n] = float64(n << world.Rank())
	}
	world.Sum(values)
	world.Broadcast(values)
	for n, value := range values {
		if value != float64(63*n) {
			t.Fatalf("rank %d has %v at %d", world.Rank(), value, n)
		}
	}
}
