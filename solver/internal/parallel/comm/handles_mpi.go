//go:build mpi

package comm

/*
#cgo pkg-config: ompi
#include <mpi.h>

static int sender(MPI_Comm communicator, int tag) {
	int waiting;
	MPI_Status status;
	MPI_Iprobe(MPI_ANY_SOURCE, tag, communicator, &waiting, &status);
	return waiting ? status.MPI_SOURCE : -1;
}
*/
import "C"

import (
	"reflect"

	"github.com/emer/empi/mpi"
)

// handles points to the MPI objects behind a communicator. empi neither frees nor exports them.
func handles(c *mpi.Comm) (*C.MPI_Comm, *C.MPI_Group) {
	fields := reflect.ValueOf(c).Elem()
	return (*C.MPI_Comm)(fields.FieldByName("comm").Addr().UnsafePointer()),
		(*C.MPI_Group)(fields.FieldByName("group").Addr().UnsafePointer())
}

func free(c *mpi.Comm) {
	communicator, group := handles(c)
	C.MPI_Comm_free(communicator)
	C.MPI_Group_free(group)
}

// Sender is a member whose Post or Send is waiting, or −1. The group must have more than one.
func (g Group) Sender() int {
	communicator, _ := handles(g.comm)
	return int(C.sender(*communicator, messageTag))
}

// number is the communicator's place in MPI's table. It is for the tests, which cannot call C themselves.
func number(c *mpi.Comm) int {
	communicator, _ := handles(c)
	return int(C.MPI_Comm_c2f(*communicator))
}
