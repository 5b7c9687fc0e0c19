package launcher

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
)

// daemon is the program that Open MPI 4 starts on each host, and the only one that a worker will run.
const daemon = "orted"

// connect stands in for ssh when mpirun calls it with a host and a command. It returns when the daemon ends.
func connect(l *link, args []string) error {
	if len(args) < 2 {
		return errUsage
	}
	host := args[0]
	daemonArgs, err := daemonArguments(args[1:])
	if err != nil {
		return err
	}
	conn, err := l.send(context.Background(), host, request{DaemonArgs: daemonArgs})
	if err != nil {
		return err
	}
	defer conn.Close()
	var problem string
	if err := json.NewDecoder(conn).Decode(&problem); err != nil {
		return fmt.Errorf("the worker at %s has gone: %w", host, err)
	}
	if problem != "" {
		return fmt.Errorf("%s at %s: %s", daemon, host, problem)
	}
	return nil
}

// daemonArguments undoes what mpirun adds for a remote shell: quotes around values and, depending on
// the user's shell, commands before the daemon and parentheses around it all.
func daemonArguments(command []string) ([]string, error) {
	if command[0] == "(" {
		command = command[:len(command)-1]
	}
	start := slices.IndexFunc(command, func(word string) bool { return strings.TrimSpace(word) == daemon })
	if start < 0 {
		return nil, fmt.Errorf("mpirun asked for %q, not %s: the image needs Open MPI 4", command, daemon)
	}
	var args []string
	for _, word := range command[start+1:] {
		if len(word) >= 2 && word[0] == '"' && word[len(word)-1] == '"' {
			word = word[1 : len(word)-1]
		}
		args = append(args, word)
	}
	return args, nil
}
