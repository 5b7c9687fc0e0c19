package launcher

import (
	"context"
	"encoding/json"
	"log"
	"net"
	"os"
	"os/exec"
	"sync/atomic"
	"time"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

// work serves the leader for one attempt. It ends with the leader, so a gang frees its nodes without the operator.
func work(ctx context.Context, l *link, host string) protocol.Report {
	daemons, cancel := context.WithCancel(context.WithoutCancel(ctx)) // they outlast the word to the leader
	defer cancel()
	outOfMemory := watchMemory(cgroupRoot)
	listener, err := l.listen(ctx, host)
	if err != nil {
		return failure(v1alpha1.ReasonCrashed, "%v", err)
	}
	defer listener.Close()

	var leader atomic.Pointer[net.Conn]
	leaderCutOff := make(chan bool, 1)
	go func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			go serve(daemons, conn, &leader, leaderCutOff)
		}
	}()

	select {
	case <-ctx.Done():
		if conn := leader.Load(); conn != nil { // a node that shuts down may never get to tell the API server why
			_ = (*conn).SetWriteDeadline(time.Now().Add(time.Second))
			_, _ = (*conn).Write([]byte{0})
		}
		return toldToStop
	case cutOff := <-leaderCutOff:
		if outOfMemory() {
			return killedForMemory
		}
		if cutOff {
			return failure(v1alpha1.ReasonDisrupted, "lost contact with the first pod")
		}
		return protocol.Report{Phase: v1alpha1.PhaseSucceeded}
	}
}

func serve(ctx context.Context, conn net.Conn, leader *atomic.Pointer[net.Conn], leaderCutOff chan<- bool) {
	defer conn.Close()
	r, err := receive(conn)
	if err != nil {
		log.Printf("refused %s: %v", conn.RemoteAddr(), err)
		return
	}
	if len(r.DaemonArgs) == 0 {
		log.Printf("joined the leader at %s, whose log has the output of all ranks", conn.RemoteAddr())
		leader.Store(&conn)
		leaderCutOff <- awaitEnd(conn) == cutOff
		return
	}
	cmd := exec.CommandContext(ctx, daemon, r.DaemonArgs...)
	cmd.Stdout, cmd.Stderr = os.Stdout, os.Stderr
	problem := ""
	if err := cmd.Run(); err != nil {
		problem = err.Error()
	}
	_ = json.NewEncoder(conn).Encode(problem) // mpirun may have gone already
}
