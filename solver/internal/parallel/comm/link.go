package comm

import (
	"context"
	"sync/atomic"
	"unsafe"
)

// An Outbox is the sending end of a link: a stream of messages of one size.
// The sender must know from other traffic that the last message was read before it writes the next.
type Outbox interface {
	// Buffer is where to write the next message.
	Buffer() []byte
	// Send starts the message on its way and returns at once.
	Send()
	Close()
}

// An Inbox is the receiving end of a link.
type Inbox interface {
	// Arrived reports whether the next message is there.
	Arrived() bool
	// Receive waits for the next message and passes it to read, unless the context ends first.
	Receive(ctx context.Context, read func(message []byte)) error
	Close()
}

// localLink joins two threads.
type localLink struct {
	buffer   []byte
	sent     atomic.Bool
	notifier *Notifier
}

// NewLocalLink returns both ends of a link within this process. The size is a multiple of 8 bytes.
func NewLocalLink(size int) (Outbox, Inbox) {
	aligned := make([]float64, size/8)
	link := &localLink{buffer: unsafe.Slice((*byte)(unsafe.Pointer(&aligned[0])), size), notifier: NewNotifier()}
	return link, link
}

func (l *localLink) Buffer() []byte { return l.buffer }
func (l *localLink) Arrived() bool  { return l.sent.Load() }
func (l *localLink) Close()         {}

func (l *localLink) Send() {
	l.sent.Store(true)
	l.notifier.Notify()
}

func (l *localLink) Receive(ctx context.Context, read func([]byte)) error {
	if err := l.notifier.Wait(ctx, l.Arrived); err != nil {
		return err
	}
	l.sent.Store(false)
	read(l.buffer)
	return nil
}
