package comm

import (
	"errors"
	"os"
	"strconv"
)

func launchedRanks() int { return firstNumber("OMPI_COMM_WORLD_SIZE", "PMI_SIZE") }

// RanksOnHost is the number of ranks that the launcher started on this host.
func RanksOnHost() int { return firstNumber("OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS") }

func firstNumber(variables ...string) int {
	for _, name := range variables {
		if n, err := strconv.Atoi(os.Getenv(name)); err == nil && n > 0 {
			return n
		}
	}
	return 1
}

// avoidNetworks has Open MPI use shared memory alone if all ranks are on this host, unless mpirun was told otherwise.
// Its search for networks takes 0.2 s, and opens ports.
func avoidNetworks() error {
	if RanksOnHost() != launchedRanks() || os.Getenv("OMPI_MCA_pml")+os.Getenv("OMPI_MCA_btl")+os.Getenv("OMPI_MCA_mtl") != "" {
		return nil
	}
	return errors.Join(os.Setenv("OMPI_MCA_pml", "ob1"), os.Setenv("OMPI_MCA_btl", "self,vader"))
}

// readSocketsOften is for ranks on several hosts, unless mpirun was told otherwise. In some jobs Open MPI 4 reads a
// rank's sockets only every 10 ms, as if it had no TCP connection. Each halo then waits that long, for the whole job.
func readSocketsOften() error {
	const interval = "OMPI_MCA_mpi_event_tick_rate" // µs
	if RanksOnHost() == launchedRanks() || os.Getenv(interval) != "" {
		return nil
	}
	return os.Setenv(interval, "10")
}
