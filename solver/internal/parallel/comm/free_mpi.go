//go:build mpi

package comm

/*
#cgo pkg-config: ompi
#include <mpi.h>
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

// number is the communicator's place in MPI's table. It is for the tests, which cannot call C themselves.
func number(c *mpi.Comm) int {
	communicator, _ := handles(c)
	return int(C.MPI_Comm_c2f(*communicator))
}
