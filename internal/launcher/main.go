// Package launcher is the entry point of a run's pods. The first pod, the leader, runs mpirun and reports on
// the solver. The others, the workers, start Open MPI's daemon when the leader asks.
//
// The pods talk over TLS with a key that only their gang holds. Unlike ssh, that needs no shell and no user
// account, and it lets each side tell a peer that has ended from one that has been cut off.
package launcher

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

// The ports that the pods listen on by default.
const (
	LinkPort   = 7350 // a worker, for its leader
	ReportPort = 7351 // the leader, for the operator
)

const usage = "usage: launcher leader [flags] -- COMMAND... | worker [flags] | connect [flags] HOST COMMAND..."

// Main runs the role that args name and returns the exit code.
func Main(args []string) int {
	log.SetPrefix("launcher: ")
	log.SetFlags(log.LstdFlags | log.LUTC | log.Lmsgprefix)
	if len(args) == 0 {
		log.Print(usage)
		return 2
	}
	flags := flag.NewFlagSet(args[0], flag.ExitOnError)
	var l link
	flags.StringVar(&l.keys, "keys", "", "the `folder` with the gang's key and certificate")
	flags.IntVar(&l.port, "port", LinkPort, "the port that the workers listen on")
	reportFile := flags.String("report", "/dev/termination-log", "the `file` for the final report")

	var role func(context.Context) Report
	switch args[0] {
	case "leader":
		lead := &leader{link: &l}
		flags.StringVar(&lead.listen, "listen", fmt.Sprint(":", ReportPort), "the `address` at which to serve reports")
		flags.StringVar(&lead.peersFile, "peers", "", "the `file` that will list the pods' addresses, this one first; none for a single pod")
		flags.StringVar(&lead.folder, "folder", "", "the run's `folder`")
		flags.StringVar(&lead.logFile, "log", "", "the `file` that keeps a copy of the output")
		flags.StringVar(&lead.copyFrom, "copy-from", "", "a `file` to copy first, unless its copy exists")
		flags.StringVar(&lead.copyTo, "copy-to", "", "the `file` to copy it to")
		flags.IntVar(&lead.ranksPerPod, "ranks-per-pod", 1, "the MPI ranks in each pod")
		flags.DurationVar(&lead.hangTimeout, "hang-timeout", 10*time.Minute, "the longest time without a heartbeat")
		role = func(ctx context.Context) Report { return lead.run(ctx, flags.Args()) }
	case "worker":
		host := flags.String("host", "", "the `address` to listen on; default: all")
		role = func(ctx context.Context) Report { return work(ctx, &l, *host) }
	case "connect":
		_ = flags.Parse(args[1:]) // exits on error
		if err := connect(&l, flags.Args()); err != nil {
			log.Print(err)
			return 1
		}
		return 0
	default:
		log.Print(usage)
		return 2
	}
	_ = flags.Parse(args[1:]) // exits on error

	ctx, stop := signal.NotifyContext(context.Background(), syscall.SIGTERM, syscall.SIGINT)
	defer stop()
	report := role(ctx)
	if err := os.WriteFile(*reportFile, report.terminationMessage(), 0o644); err != nil {
		log.Print(err)
		return 1
	}
	if report.Phase != v1alpha1.PhaseSucceeded {
		log.Printf("%s: %s", report.Reason, report.Message)
		return 1
	}
	return 0
}
