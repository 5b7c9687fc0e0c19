//go:build unix

package cli

import (
	"os"
	"syscall"
)

// SIGUSR1 is the one signal that mpirun passes on at once, without killing the ranks soon after.
var stopSignals = []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGUSR1}
