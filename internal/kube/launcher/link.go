package launcher

import (
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"io"
	"net"
	"strconv"
	"syscall"
	"time"

	"github.com/terrafwi/terrafwi/internal/kube/gangkeys"
)

// link is how a leader reaches its workers.
type link struct {
	keys string // the folder with the files of gangkeys.New
	port int
}

// request is the one message that a leader sends on a connection.
// Without arguments, the connection only shows liveness: it stays silent, and the attempt ends when it does.
type request struct {
	DaemonArgs []string `json:"daemonArgs,omitempty"`
}

// livenessKeepAlive notices a silent peer after 19 s. Open MPI's own setting takes 8 minutes.
var livenessKeepAlive = net.KeepAliveConfig{Enable: true, Idle: 10 * time.Second, Interval: 3 * time.Second, Count: 3}

const handshakeTimeout = 10 * time.Second

func (l *link) listen(ctx context.Context, host string) (net.Listener, error) {
	config, err := gangkeys.Load(l.keys)
	if err != nil {
		return nil, err
	}
	listener, err := (&net.ListenConfig{KeepAliveConfig: livenessKeepAlive}).Listen(ctx, "tcp", l.address(host))
	if err != nil {
		return nil, err
	}
	return tls.NewListener(listener, config), nil
}

func (l *link) send(ctx context.Context, host string, r request) (net.Conn, error) {
	config, err := gangkeys.Load(l.keys)
	if err != nil {
		return nil, err
	}
	// Only liveness connections send keep-alives, or mpirun could hear of a lost node first and make it look like a crash.
	dialer := &net.Dialer{Timeout: handshakeTimeout, KeepAlive: -1}
	if len(r.DaemonArgs) == 0 {
		dialer.KeepAliveConfig = livenessKeepAlive
	}
	conn, err := (&tls.Dialer{NetDialer: dialer, Config: config}).DialContext(ctx, "tcp", l.address(host))
	if err != nil {
		return nil, err
	}
	text, _ := json.Marshal(r) // with no newline, which the worker could take for a later message
	if _, err := conn.Write(text); err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	return conn, nil
}

func (l *link) address(host string) string { return net.JoinHostPort(host, strconv.Itoa(l.port)) }

func receive(conn net.Conn) (request, error) {
	var r request
	if err := conn.SetDeadline(time.Now().Add(handshakeTimeout)); err != nil {
		return r, err
	}
	if err := json.NewDecoder(conn).Decode(&r); err != nil {
		return r, err
	}
	return r, conn.SetDeadline(time.Time{})
}

// ending is how a liveness connection ends.
type ending int

const (
	closed    ending = iota // the kernel of a live node closes it however the process ends
	cutOff                  // the peer fell silent, as when its node is lost
	dismissed               // the peer was told to stop, and sent a byte to say so
)

// awaitEnd blocks while a liveness connection holds.
func awaitEnd(conn net.Conn) ending {
	switch count, err := conn.Read(make([]byte, 1)); {
	case count > 0:
		return dismissed
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, syscall.ECONNRESET):
		return closed
	}
	return cutOff
}
