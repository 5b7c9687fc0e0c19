//go:build mpi

package comm

// empi's sends and receives block, which would stop halo exchange from overlapping computation.
// Links therefore use MPI's persistent requests directly.

/*
#cgo pkg-config: ompi
#include <mpi.h>
#include <stdlib.h>

typedef struct {
	MPI_Request request;
	void *buffer;
} endpoint;

static endpoint *openEndpoint(int sending, int peer, int tag, int size) {
	endpoint *e = malloc(sizeof *e);
	if (!e || !(e->buffer = malloc(size))) return NULL;
	if (sending) MPI_Send_init(e->buffer, size, MPI_BYTE, peer, tag, MPI_COMM_WORLD, &e->request);
	else MPI_Recv_init(e->buffer, size, MPI_BYTE, peer, tag, MPI_COMM_WORLD, &e->request);
	return e;
}

static int finished(endpoint *e) {
	int done;
	MPI_Test(&e->request, &done, MPI_STATUS_IGNORE);
	return done;
}

static void await(endpoint *e) { MPI_Wait(&e->request, MPI_STATUS_IGNORE); }

static void progress(void) {
	int waiting;
	MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_SELF, &waiting, MPI_STATUS_IGNORE);
}
*/
import "C"

import (
	"context"
	"unsafe"
)

const haveMPI = true

type endpoint struct {
	c      *C.endpoint
	buffer []byte
}

func (g Group) open(sending C.int, peer, tag, size int) endpoint {
	c := C.openEndpoint(sending, C.int(g.world[peer]), C.int(messageTag+1+tag), C.int(size))
	if c == nil {
		panic("comm: out of memory")
	}
	return endpoint{c, unsafe.Slice((*byte)(c.buffer), size)}
}

func (e endpoint) start() { C.MPI_Start(&e.c.request) }

func (e endpoint) free() {
	C.await(e.c)
	C.MPI_Request_free(&e.c.request)
	C.free(e.c.buffer)
	C.free(unsafe.Pointer(e.c))
}

type outbox struct{ endpoint }

// Outbox opens a link to another member, who opens an Inbox with the same tag and size.
func (g Group) Outbox(to, tag, size int) Outbox { return outbox{g.open(1, to, tag, size)} }

func (o outbox) Buffer() []byte {
	C.await(o.c)
	return o.buffer
}

func (o outbox) Send()  { o.start() }
func (o outbox) Close() { o.free() }

type inbox struct {
	endpoint
	poller
}

// Inbox opens a link from another member.
func (g Group) Inbox(from, tag, size int) Inbox {
	in := &inbox{endpoint: g.open(0, from, tag, size)}
	in.start()
	return in
}

func (in *inbox) Arrived() bool { return C.finished(in.c) != 0 }

func (in *inbox) Receive(ctx context.Context, read func([]byte)) error {
	if err := in.Poll(ctx, in.Arrived); err != nil {
		return err
	}
	read(in.buffer)
	in.start()
	return nil
}

func (in *inbox) Close() {
	C.MPI_Cancel(&in.c.request)
	in.free()
}

// Progress lets messages that are under way move on. MPI moves them only while it is being called.
func (g Group) Progress() {
	if g.Size() > 1 {
		C.progress()
	}
}
