package launcher

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"time"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/bucket"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

// leader runs one attempt. newLeader's flags describe its settings.
type leader struct {
	link                       *link
	listen                     string
	peersFile, folder, logFile string
	logBucket                  string
	copyFrom, copyTo           string
	download                   download
	ranksPerPod                int
	hangTimeout                time.Duration

	latest atomic.Pointer[protocol.Report]
}

const pollInterval = 200 * time.Millisecond

var toldToStop = failure(v1alpha1.ReasonDisrupted, "told to stop")

func (l *leader) run(ctx context.Context, command []string) protocol.Report {
	defer l.copyLog()()
	output, report := l.prepare(ctx)
	if report.Phase != "" {
		return report
	}
	peers := l.awaitPeers(ctx)
	workerEnded := make(chan protocol.Report, len(peers))
	for index := 1; index < len(peers) && ctx.Err() == nil; index++ {
		l.join(ctx, index, peers[index], workerEnded)
	}
	if ctx.Err() != nil {
		return toldToStop
	}
	cmd, err := mpirun(l.link, peers, l.ranksPerPod, command)
	if err != nil {
		return failure(v1alpha1.ReasonCrashed, "%v", err)
	}
	l.waitingFor("the ranks to join")
	return l.supervise(ctx, cmd, output, workerEnded)
}

// prepare starts to serve reports, opens the log and puts the inputs in place. The report is zero if all went well.
func (l *leader) prepare(ctx context.Context) (*transcript, protocol.Report) {
	l.waitingFor("the run's folder")
	listener, err := net.Listen("tcp", l.listen)
	if err != nil {
		return nil, failure(v1alpha1.ReasonCrashed, "%v", err)
	}
	server := &http.Server{Handler: l, ReadHeaderTimeout: handshakeTimeout, IdleTimeout: time.Minute}
	go func() { _ = server.Serve(listener) }() // it ends with the process

	output, err := l.openLog()
	if err != nil {
		return nil, storageFailure(err)
	}
	log.SetOutput(output)
	if l.copyFrom != "" {
		if err := copyOnce(ctx, l.copyFrom, l.copyTo); errors.Is(err, fs.ErrNotExist) {
			return nil, failure(v1alpha1.ReasonInvalidInput, "spec.initialModel.fromRun: that run's result is gone: %v", err)
		} else if errors.Is(err, bucket.ErrUnavailable) {
			return nil, failure(v1alpha1.ReasonStoreUnavailable, "%v", err)
		} else if err != nil {
			return nil, storageFailure(err)
		}
	}
	if l.download.manifest != "" {
		l.waitingFor("the inputs to download")
		if report := l.download.run(ctx); report.Phase != "" {
			return nil, report
		}
	}
	return output, protocol.Report{}
}

// ServeHTTP answers with the latest report. It never touches the volume, which may be what hangs.
func (l *leader) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if r.URL.Path == protocol.ReadyPath && l.latest.Load().Phase != v1alpha1.PhaseRunning {
		http.Error(w, l.latest.Load().Message, http.StatusServiceUnavailable)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(l.latest.Load()) // the operator asks again
}

func (l *leader) waitingFor(what string) {
	l.latest.Store(&protocol.Report{Phase: v1alpha1.PhasePending, Message: "waiting for " + what})
}

func (l *leader) openLog() (*transcript, error) {
	for _, folder := range []string{l.folder, filepath.Dir(l.logFile)} {
		if err := os.MkdirAll(folder, 0o775); err != nil {
			return nil, err
		}
	}
	file, err := os.OpenFile(l.logFile, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o664)
	return &transcript{file: file}, err
}

// awaitPeers reads the addresses that the operator publishes once every pod has one.
// Neither it nor join gives up: the operator's start timeout decides.
func (l *leader) awaitPeers(ctx context.Context) []string {
	l.waitingFor("the other pods' addresses")
	for l.peersFile != "" && ctx.Err() == nil {
		if text, err := os.ReadFile(l.peersFile); err != nil && !errors.Is(err, fs.ErrNotExist) {
			l.waitingFor("the other pods' addresses: " + err.Error())
		} else if peers := strings.Fields(string(text)); len(peers) > 0 {
			return peers
		}
		time.Sleep(pollInterval)
	}
	return nil
}

// join opens a liveness connection to a worker, and reports on ended when it breaks.
func (l *leader) join(ctx context.Context, index int, host string, ended chan<- protocol.Report) {
	for ctx.Err() == nil {
		conn, err := l.link.send(ctx, host, request{})
		if err != nil {
			what := fmt.Sprintf("pod %d to answer at %s", index, l.link.address(host))
			if _, ofFile := errors.AsType[*fs.PathError](err); ofFile {
				what = "the gang's key: " + err.Error()
			}
			l.waitingFor(what)
			time.Sleep(pollInterval)
			continue
		}
		go func() {
			switch awaitEnd(conn) {
			case cutOff:
				ended <- failure(v1alpha1.ReasonDisrupted, "lost contact with pod %d at %s", index, host)
			case dismissed:
				ended <- failure(v1alpha1.ReasonDisrupted, "pod %d was told to stop", index)
			case closed:
				ended <- failure(v1alpha1.ReasonCrashed, "pod %d ended before the solver did", index)
			}
		}()
		return
	}
}
