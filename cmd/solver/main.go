// Command solver runs an InversionRun on this machine, or under mpirun.
package main

import (
	"os"
	"runtime"

	"github.com/terrafwi/terrafwi/internal/cli"
)

// MPI must start and end on the main thread.
func init() { runtime.LockOSThread() }

func main() { os.Exit(cli.Main(os.Args[1:])) }
