// Package comm connects the ranks of an MPI job, and the threads within one.
//
// MPI's default error handler ends the whole job, so no operation here returns an error.
package comm

import (
	"errors"
	"slices"

	"github.com/emer/empi/mpi"
)

// Group is a set of ranks. The zero Group is this process alone, and makes no MPI call.
type Group struct {
	comm  *mpi.Comm
	world []int // the rank in the world of each member
	rank  int
}

// messageTag marks blocking messages; links have higher tags.
const messageTag = 0

// Join connects to the other ranks if a launcher such as mpirun started this process.
// Join and leave must be called on one locked OS thread.
func Join() (world Group, leave func(), err error) {
	if launchedRanks() <= 1 {
		return Group{}, func() {}, nil
	}
	if !haveMPI {
		return Group{}, nil, errors.New("this solver was built without MPI, so it cannot run under mpirun; build it with -tags mpi")
	}
	if err := errors.Join(avoidNetworks(), readSocketsOften()); err != nil {
		return Group{}, nil, err
	}
	if err := mpi.InitThreadSafe(); err != nil {
		return Group{}, nil, err
	}
	sendPromptly()
	world.comm, err = mpi.NewComm(nil)
	if err != nil {
		return Group{}, nil, err
	}
	world.rank = world.comm.Rank()
	for rank := range world.comm.Size() {
		world.world = append(world.world, rank)
	}
	return world, mpi.Finalize, nil
}

// Rank is this process's place in the group.
func (g Group) Rank() int { return g.rank }

// Size is the number of members.
func (g Group) Size() int { return max(len(g.world), 1) }

// Split divides the world. Every rank calls it, with the ranks of its own part in order; parts must not overlap.
// Each must Free its part.
func (g Group) Split(members []int) Group {
	if g.comm == nil {
		return g
	}
	comm, err := mpi.NewComm(members)
	must(err)
	return Group{comm: comm, world: members, rank: comm.Rank()}
}

// Free ends a group that Split returned. Every member calls it, and none may use the group afterwards.
func (g Group) Free() {
	if g.comm != nil {
		free(g.comm)
	}
}

// Barrier returns when every member has called it.
func (g Group) Barrier() {
	if g.Size() > 1 {
		must(g.comm.Barrier())
	}
}

// BroadcastBytes returns the first member's data, whose length the others need not know.
func (g Group) BroadcastBytes(data []byte) []byte {
	if g.Size() == 1 {
		return data
	}
	length := []float64{float64(len(data))}
	g.Broadcast(length)
	if g.rank != 0 {
		data = make([]byte, int(length[0]))
	}
	if len(data) > 0 {
		must(g.comm.BcastU8(0, data))
	}
	return data
}

// Least is the smallest of the members' values.
func (g Group) Least(value float64) float64 {
	least := []float64{value}
	if g.Size() > 1 {
		must(g.comm.AllReduceF64(mpi.OpMin, least, []float64{value}))
	}
	return least[0]
}

// Send passes values to another member, who must call Receive with as many.
func (g Group) Send(to int, values []float64) {
	if len(values) > 0 {
		must(g.comm.SendF64(to, messageTag, values))
	}
}

// Receive fills values from another member's Send.
func (g Group) Receive(from int, values []float64) {
	if len(values) > 0 {
		must(g.comm.RecvF64(from, messageTag, values))
	}
}

// Post passes bytes, however many, to another member, who must call Collect.
func (g Group) Post(to int, data []byte) {
	g.Send(to, []float64{float64(len(data))})
	for piece := range slices.Chunk(data, 1<<30) {
		must(g.comm.SendU8(to, messageTag, piece))
	}
}

// Collect returns what another member posts.
func (g Group) Collect(from int) []byte {
	length := []float64{0}
	g.Receive(from, length)
	data := make([]byte, int(length[0]))
	for piece := range slices.Chunk(data, 1<<30) {
		must(g.comm.RecvU8(from, messageTag, piece))
	}
	return data
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}
