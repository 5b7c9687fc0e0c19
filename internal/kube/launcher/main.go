// Package launcher is the entry point of a run's pods. The first pod, the leader, runs mpirun and reports on
// the solver. The others, the workers, start Open MPI's daemon when the leader asks. Before them,
// a planning pod may read the inputs and report what the run needs.
//
// The pods talk over TLS with a key that only their gang holds. Unlike ssh, that needs no shell and no user
// account, and it lets each side tell a peer that has ended from one that has been cut off.
package launcher

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

// linkPort is where a worker listens for its leader, by default.
const linkPort = 7350

var errUsage = errors.New(`usage:
  launcher leader [flags] -- COMMAND...       in a run's first pod
  launcher worker [flags]                     in its other pods
  launcher plan [flags] -- COMMAND...         in the pod that sizes a run, with the leader's flags
  launcher connect [flags] HOST COMMAND...    for mpirun
  launcher idle                               in a pod of kubectl inversion, which runs the next two in it
  launcher pack FOLDER TOP [SKIPPED...]
  launcher unpack FOLDER`)

// Main runs the role that args name and returns the exit code.
func Main(args []string) int {
	log.SetPrefix("launcher: ")
	log.SetFlags(0)
	if err := dispatch(args); err != nil {
		log.Print(err)
		return 1
	}
	return 0
}

func dispatch(args []string) error {
	if len(args) == 0 {
		return errUsage
	}
	role, args := args[0], args[1:]
	flags := flag.NewFlagSet(role, flag.ExitOnError)
	var l link
	flags.StringVar(&l.keys, "keys", "", "the `folder` with the gang's key and certificate")
	flags.IntVar(&l.port, "port", linkPort, "the port that the workers listen on")
	switch {
	case role == "leader":
		lead := newLeader(&l, flags)
		return runMember(flags, args, func(ctx context.Context) protocol.Report { return lead.run(ctx, flags.Args()) })
	case role == "plan":
		lead := newLeader(&l, flags)
		return runMember(flags, args, func(ctx context.Context) protocol.Report { return lead.plan(ctx, flags.Args()) })
	case role == "worker":
		host := flags.String("host", "", "the `address` to listen on; default: all")
		return runMember(flags, args, func(ctx context.Context) protocol.Report { return work(ctx, &l, *host) })
	case role == "connect":
		_ = flags.Parse(args) // exits on error
		return connect(&l, flags.Args())
	case role == "idle":
		<-untilStopped().Done()
		return nil
	case role == "pack" && len(args) >= 2:
		return writeArchive(args[0], args[1], args[2:])
	case role == "unpack" && len(args) == 1:
		return extractArchive(args[0])
	}
	return errUsage
}

func newLeader(l *link, flags *flag.FlagSet) *leader {
	lead := &leader{link: l}
	flags.StringVar(&lead.listen, "listen", fmt.Sprint(":", protocol.ReportPort), "the `address` at which to serve reports")
	flags.StringVar(&lead.peersFile, "peers", "", "the `file` that will list the pods' addresses, this one first; none for a single pod")
	flags.StringVar(&lead.folder, "folder", "", "the run's `folder`")
	flags.StringVar(&lead.logFile, "log", "", "the `file` that keeps a copy of the output")
	flags.StringVar(&lead.logBucket, "log-bucket", "", "the `URL` of a run's folder in a bucket, which gets a copy of that file")
	flags.StringVar(&lead.copyFrom, "copy-from", "", "a `file` to copy first, unless its copy exists")
	flags.StringVar(&lead.copyTo, "copy-to", "", "the `file` to copy it to")
	flags.StringVar(&lead.download.manifest, "download-for", "", "the `file` with a run whose inputs to download first")
	flags.StringVar(&lead.download.folder, "download-to", "", "the `folder` for them; whatever is beside it is removed")
	flags.StringVar(&lead.download.credentials, "credentials", "", "the `folder` with token, username, password or ca.crt for the download")
	flags.IntVar(&lead.ranksPerPod, "ranks-per-pod", 1, "the MPI ranks in each pod")
	flags.DurationVar(&lead.hangTimeout, "hang-timeout", 10*time.Minute, "the longest time without a heartbeat")
	return lead
}

// runMember runs a member of a gang and leaves its report for the operator.
func runMember(flags *flag.FlagSet, args []string, member func(context.Context) protocol.Report) error {
	reportFile := flags.String("report", "/dev/termination-log", "the `file` for the final report")
	_ = flags.Parse(args) // exits on error
	log.SetFlags(log.LstdFlags | log.LUTC | log.Lmsgprefix)
	report := member(untilStopped())
	if err := os.WriteFile(*reportFile, report.TerminationMessage(), 0o644); err != nil {
		return err
	}
	if report.Phase != v1alpha1.PhaseSucceeded {
		return fmt.Errorf("%s: %s", report.Reason, report.Message)
	}
	return nil
}

func untilStopped() context.Context {
	ctx, _ := signal.NotifyContext(context.Background(), syscall.SIGTERM, syscall.SIGINT) // for the life of the process
	return ctx
}
