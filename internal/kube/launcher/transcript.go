package launcher

import (
	"bytes"
	"io"
	"os"
	"regexp"
	"sync"
)

// transcript passes output on to the pod's log and to the volume, and remembers what it says of a failure.
type transcript struct {
	file io.Writer

	mu   sync.Mutex
	line []byte // the line that has not ended yet
	seen errorLines
}

type errorLines struct {
	complaint string // the solver's last
	crash     string // the first crashLine
}

const longestLine = 8192

// crashLine is how the Go runtime and mpirun speak for a solver that could not.
var crashLine = regexp.MustCompile(`^(panic:|fatal error:|mpirun noticed that process rank) `)

// Write never fails: a full volume must not break the pipe that carries the solver's word on it.
func (t *transcript) Write(text []byte) (int, error) {
	t.scan(text)
	_, _ = os.Stderr.Write(text)
	_, _ = t.file.Write(text)
	return len(text), nil
}

func (t *transcript) scan(text []byte) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for part := range bytes.Lines(text) {
		t.line = append(t.line, part[:min(len(part), longestLine-len(t.line))]...)
		if part[len(part)-1] != '\n' {
			return
		}
		if message, found := bytes.CutPrefix(t.line, []byte("solver: ")); found {
			t.seen.complaint = string(bytes.TrimSpace(message))
		} else if t.seen.crash == "" && crashLine.Match(t.line) {
			t.seen.crash = string(bytes.TrimRight(t.line, ".\n"))
		}
		t.line = t.line[:0]
	}
}

func (t *transcript) errorLines() errorLines {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.seen
}
