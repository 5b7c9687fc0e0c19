package plugin

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"path"
	"strings"
	"time"

	"github.com/spf13/cobra"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/util/wait"
	"k8s.io/client-go/kubernetes/scheme"
	"k8s.io/client-go/tools/remotecommand"
	"k8s.io/client-go/util/exec"
	"k8s.io/streaming/pkg/httpstream"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/kube/defaults"
)

// claimClient reaches a claim through a pod that lives for one command.
type claimClient struct {
	*cluster
	command *cobra.Command

	// Its flags.
	image, pullSecret string
	fsGroup           int64
	timeout           time.Duration
}

// claimCommand is one command on one claim.
type claimCommand struct {
	claim     string
	execution v1alpha1.Execution // of the run that the claim belongs to, if any, with the chart's defaults
	command   []string
	stdin     io.Reader // without it, the claim is mounted read-only
	stdout    io.Writer
}

func (c *cluster) newClaimClient(command *cobra.Command) *claimClient {
	k := &claimClient{cluster: c, command: command}
	flags := command.Flags()
	flags.StringVar(&k.image, "image", "", "the terrafwi image, for the pod that mounts the claim (default: a run's or the operator's)")
	flags.StringVar(&k.pullSecret, "image-pull-secret", "", "a Secret with which to pull that image")
	flags.Int64Var(&k.fsGroup, "fs-group", 65532, "the group that owns the volume, as in the chart; 0 leaves it to the cluster")
	flags.DurationVar(&k.timeout, "pod-running-timeout", 5*time.Minute, "how long to wait for that pod")
	return k
}

func (k *claimClient) note(format string, args ...any) { k.command.PrintErrf(format+"\n", args...) }

// read gives receive a tar archive of part of a run's folder. what is the part, and then the names to leave out of it.
func (k *claimClient) read(ctx context.Context, run *v1alpha1.InversionRun, what []string, receive func(io.Reader) error) error {
	k.image = cmp.Or(k.image, run.Status.Image)
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	archived, archiver := io.Pipe()
	sent := make(chan error, 1)
	go func() {
		err := k.execute(ctx, claimCommand{
			claim: run.Status.ClaimName, execution: *defaults.Fill(&run.Spec.Execution, run.Status.PodDefaults), stdout: archiver,
			command: append([]string{"launcher", "pack", path.Join(claimFolder, run.Name)}, what...),
		})
		archiver.CloseWithError(err)
		sent <- err
	}()
	// Nothing local is touched until the pod has something to send.
	buffered := bufio.NewReader(archived)
	_, err := buffered.Peek(1)
	if err == nil {
		err = receive(buffered)
	}
	if err == nil {
		_, err = io.Copy(io.Discard, buffered) // the archive's padding
	}
	archived.Close()
	cancel()
	return cmp.Or(err, <-sent)
}

func (k *claimClient) execute(ctx context.Context, e claimCommand) error {
	if err := k.get(ctx, e.claim, &corev1.PersistentVolumeClaim{}); err != nil {
		return err
	}
	var pods corev1.PodList
	if err := k.list(ctx, &pods); err != nil {
		return err
	}
	pod := k.pod(e, nodeWith(e.claim, pods.Items))
	if err := k.api.Create(ctx, pod); err != nil {
		return err
	}
	defer func() {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 10*time.Second) // also after Ctrl-C
		defer cancel()
		if err := k.api.Delete(ctx, pod); client.IgnoreNotFound(err) != nil {
			k.note("the pod %s is left over: %v", pod.Name, err)
		}
	}()
	if err := k.awaitRunning(ctx, pod); err != nil {
		return err
	}
	return k.stream(ctx, pod, e)
}

func (k *claimClient) awaitRunning(ctx context.Context, pod *corev1.Pod) error {
	told := ""
	err := wait.PollUntilContextTimeout(ctx, pollInterval/4, k.timeout, true, func(context.Context) (bool, error) {
		if err := k.get(ctx, pod.Name, pod); err != nil {
			return false, err
		}
		if why := holdUp(pod); why != "" && why != told {
			k.note("waiting for the pod %s: %s", pod.Name, why)
			told = why
		}
		return pod.Status.Phase != corev1.PodPending, nil
	})
	if wait.Interrupted(err) || err == nil && pod.Status.Phase != corev1.PodRunning {
		return fmt.Errorf("the pod that mounts the claim is %s: %s", pod.Status.Phase, cmp.Or(holdUp(pod), "its volume may be attached to another node"))
	}
	return err
}

// holdUp is what the scheduler or the kubelet has against a pod, if anything.
func holdUp(pod *corev1.Pod) string {
	for _, c := range pod.Status.Conditions {
		if c.Type == corev1.PodScheduled && c.Status == corev1.ConditionFalse {
			return c.Message
		}
	}
	for _, container := range pod.Status.ContainerStatuses {
		if state := container.State; state.Waiting != nil {
			return state.Waiting.Message
		} else if state.Terminated != nil {
			return cmp.Or(state.Terminated.Message, state.Terminated.Reason)
		}
	}
	return pod.Status.Message
}

// stream is kubectl exec: over WebSockets, or SPDY if something on the way cannot carry them.
func (k *claimClient) stream(ctx context.Context, pod *corev1.Pod, e claimCommand) error {
	url := k.core.RESTClient().Post().Namespace(pod.Namespace).Resource("pods").Name(pod.Name).SubResource("exec").VersionedParams(
		&corev1.PodExecOptions{Container: containerName, Command: e.command, Stdin: e.stdin != nil, Stdout: true, Stderr: true}, scheme.ParameterCodec).URL()
	sockets, err := remotecommand.NewWebSocketExecutor(k.config, http.MethodGet, url.String())
	if err != nil {
		return err
	}
	spdy, err := remotecommand.NewSPDYExecutor(k.config, http.MethodPost, url)
	if err != nil {
		return err
	}
	executor, err := remotecommand.NewFallbackExecutor(sockets, spdy, func(err error) bool {
		return httpstream.IsUpgradeFailure(err) || httpstream.IsHTTPSProxyError(err)
	})
	if err != nil {
		return err
	}
	var complaint bytes.Buffer
	err = executor.StreamWithContext(ctx, remotecommand.StreamOptions{Stdin: e.stdin, Stdout: e.stdout, Stderr: &complaint})
	if _, exited := errors.AsType[exec.CodeExitError](err); exited {
		return fmt.Errorf("on the claim %s: %s", e.claim, cmp.Or(strings.TrimPrefix(strings.TrimSpace(complaint.String()), "launcher: "), err.Error()))
	}
	return err
}
