//go:build !mpi

package comm

import "github.com/emer/empi/mpi"

const haveMPI = false

// Outbox is never called without MPI, where a group has one member.
func (Group) Outbox(_, _, _ int) Outbox { panic("comm: no other rank") }

// Inbox is never called without MPI.
func (Group) Inbox(_, _, _ int) Inbox { panic("comm: no other rank") }

// Progress has nothing to do without MPI.
func (Group) Progress() {}

// Sender is never called without MPI.
func (Group) Sender() int { panic("comm: no other rank") }

// free is never called without MPI, where no group has a communicator.
func free(*mpi.Comm) {}
