// Command kubectl-inversion is a kubectl plugin that follows InversionRuns and moves their files.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"

	"github.com/spf13/cobra"
	_ "k8s.io/client-go/plugin/pkg/client/auth" // the logins that kubectl has

	"github.com/terrafwi/terrafwi/internal/kube/plugin"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	root := plugin.Command()
	// kubectl asks a program of this name, which can be a link to this one, to complete the plugin's arguments.
	if filepath.Base(os.Args[0]) == "kubectl_complete-inversion" {
		root.SetArgs(append([]string{cobra.ShellCompRequestCmd}, os.Args[1:]...))
	}
	err := root.ExecuteContext(ctx)
	interrupted := ctx.Err() != nil
	stop()
	switch {
	case interrupted:
		os.Exit(130)
	case err != nil:
		fmt.Fprintln(os.Stderr, "error:", err)
		os.Exit(1)
	}
}
