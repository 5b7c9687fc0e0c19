package plugin

import (
	"archive/tar"
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"
	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

func (c *cluster) logsCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "logs RUN",
		Short: "Print the solver's output, from the pod or else from the run's folder",
		Example: `  kubectl inversion logs site --follow
  kubectl inversion logs site --attempt 2`,
	}
	follow := command.Flags().BoolP("follow", "f", false, "go on, across restarts, until the run has succeeded, has failed or is suspended")
	attempt := command.Flags().Int32("attempt", 0, "the gang of pods whose log to print (default: the latest)")
	command.MarkFlagsMutuallyExclusive("follow", "attempt")
	claims := c.newClaimClient(command)
	return c.onRun(command, func(ctx context.Context, run *v1alpha1.InversionRun) error {
		out, latest := command.OutOrStdout(), run.Status.Attempt
		switch {
		case *follow && !protocol.AtRest(run):
			return c.followLogs(ctx, run, claims, out)
		case latest == 0:
			return fmt.Errorf("%s has had no attempt: %s", run.Name, state(run))
		case *attempt < 0 || *attempt > latest:
			return fmt.Errorf("--attempt must be from 1 to %d", latest)
		case *attempt != 0 && *attempt != latest:
			return claims.printLog(ctx, run, *attempt, out)
		case attemptEnded(run): // a pod that runs now is a planning pod
			return claims.printLog(ctx, run, latest, out)
		}
		if printed, err := c.printLeaderLog(ctx, run, false, out); printed || err != nil {
			return err
		}
		return fmt.Errorf("attempt %d has not started: %s", latest, state(run))
	})
}

func attemptEnded(run *v1alpha1.InversionRun) bool {
	ended := run.Status.EndedAttempt
	return ended != nil && ended.Number == run.Status.Attempt
}

// followLogs prints each attempt's log once. Only the last is fetched from the volume if its pod was missed.
func (c *cluster) followLogs(ctx context.Context, run *v1alpha1.InversionRun, claims *claimClient, out io.Writer) (err error) {
	var shown int32
	for !protocol.AtRest(run) {
		if run.Status.Attempt > shown && !attemptEnded(run) {
			if printed, err := c.printLeaderLog(ctx, run, true, out); err != nil {
				return err
			} else if printed {
				shown = run.Status.Attempt
			}
		}
		if run, err = c.next(ctx, run.Name); err != nil {
			return err
		}
	}
	if run.Status.Attempt > shown {
		return claims.printLog(ctx, run, run.Status.Attempt, out)
	}
	return nil
}

// printLeaderLog prints nothing unless the run's first pod is running.
func (c *cluster) printLeaderLog(ctx context.Context, run *v1alpha1.InversionRun, follow bool, out io.Writer) (printed bool, err error) {
	var leaders corev1.PodList
	if err := c.list(ctx, &leaders, client.MatchingLabels{v1alpha1.LabelRun: run.Name, v1alpha1.LabelIndex: "0"}); err != nil {
		return false, err
	}
	for i := range leaders.Items {
		pod := &leaders.Items[i]
		if pod.DeletionTimestamp != nil || pod.Status.Phase != corev1.PodRunning {
			continue
		}
		log, err := c.core.Pods(c.namespace).GetLogs(pod.Name, &corev1.PodLogOptions{Container: pod.Spec.Containers[0].Name, Follow: follow}).Stream(ctx)
		if err != nil {
			return false, client.IgnoreNotFound(err)
		}
		defer log.Close()
		_, err = io.Copy(out, log)
		return true, err
	}
	return false, nil
}

func (k *claimClient) printLog(ctx context.Context, run *v1alpha1.InversionRun, attempt int32, out io.Writer) error {
	if run.Status.Bucket != nil {
		return k.printLogFromBucket(ctx, run.Status.Bucket, protocol.LogFile(attempt), out)
	}
	return k.read(ctx, run, []string{protocol.LogFile(attempt)}, func(archived io.Reader) error {
		log := tar.NewReader(archived)
		if _, err := log.Next(); err != nil {
			return err
		}
		_, err := io.Copy(out, log)
		return err
	})
}
