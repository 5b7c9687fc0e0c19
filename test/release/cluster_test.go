package release_test

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/util/wait"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
	"github.com/terrafwi/terrafwi/internal/testkit/testserver"
	"github.com/terrafwi/terrafwi/internal/testkit/teststore"
)

const namespace = "runs"

// cluster is a real API server and a real store. The test plays the kubelet, for gangs of one pod.
type cluster struct {
	*testing.T
	api        client.Client
	store      *teststore.Store
	kubeconfig string
}

func startCluster(t *testing.T) *cluster {
	server, err := testserver.Start(*tree)
	must(t, err)
	t.Cleanup(func() { must(t, server.Stop()) })
	store, err := teststore.Start("127.0.0.1")
	must(t, err)
	t.Cleanup(store.Remove)
	c := &cluster{T: t, api: client.NewNamespacedClient(server.Client, namespace), store: store, kubeconfig: filepath.Join(t.TempDir(), "config")}
	must(t, os.WriteFile(c.kubeconfig, server.KubeConfig, 0o600))
	must(t, server.Client.Create(t.Context(), &corev1.Namespace{ObjectMeta: metav1.ObjectMeta{Name: namespace}}))
	return c
}

// command can reach the API server and the store, and ends with the test.
func (c *cluster) command(name string, args ...string) *exec.Cmd {
	cmd := command(c.T, name, args...)
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	cmd.Env = append(os.Environ(), "KUBECONFIG="+c.kubeconfig, "PATH="+bin+":"+os.Getenv("PATH"),
		"OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1")
	for name, value := range c.store.Variables(c.store.URL) {
		cmd.Env = append(cmd.Env, name+"="+value)
	}
	return cmd
}

// plugin returns what kubectl inversion said. It must succeed.
func (c *cluster) plugin(args ...string) string {
	c.Helper()
	return succeed(c.T, c.command("kubectl-inversion", append(args, "-n", namespace)...))
}

func (c *cluster) startOperator(image string) {
	cmd := c.command("manager", "-solver-image", image, "-namespace", "operator", "-leader-elect=false",
		"-metrics-address", "0", "-probe-address", "0", "-progress-interval", "100ms", "-log-level", "error")
	cmd.Stderr = os.Stderr
	must(c.T, cmd.Start())
	c.Cleanup(func() { _ = cmd.Wait() })
}

func (c *cluster) await(what string, holds func() bool) {
	c.Helper()
	check := func(context.Context) (bool, error) { return holds(), nil }
	if err := wait.PollUntilContextTimeout(c.Context(), 50*time.Millisecond, 5*time.Minute, true, check); err != nil {
		c.Fatalf("waiting for %s: %v", what, err)
	}
}

// run is the zero value until the run exists.
func (c *cluster) run(name string) *v1alpha1.InversionRun {
	run := &v1alpha1.InversionRun{}
	must(c.T, client.IgnoreNotFound(c.api.Get(c.Context(), client.ObjectKey{Name: name}, run)))
	return run
}

func (c *cluster) campaign(name string) *v1alpha1.InversionCampaign {
	campaign := &v1alpha1.InversionCampaign{}
	must(c.T, c.api.Get(c.Context(), client.ObjectKey{Name: name}, campaign))
	return campaign
}

func (c *cluster) pods(run string) []corev1.Pod {
	var pods corev1.PodList
	must(c.T, c.api.List(c.Context(), &pods, client.MatchingLabels{v1alpha1.LabelRun: run}))
	return pods.Items
}

// serve runs a run's pods, one after another, until it is at rest. It calls meanwhile often, and returns the pods' output.
func (c *cluster) serve(name string, meanwhile func(), solverFlags ...string) string {
	var output strings.Builder
	c.await(name+" to come to rest", func() bool {
		if pods := c.pods(name); len(pods) > 0 && pods[0].Status.Phase == corev1.PodPending {
			output.WriteString(c.execute(&pods[0], meanwhile, solverFlags))
		}
		run := c.run(name)
		return run.Name != "" && protocol.AtRest(run)
	})
	return output.String()
}

var podsStarted atomic.Int32

// execute runs a pod's own command, at a loopback address of its own, until it ends or the pod is deleted.
func (c *cluster) execute(pod *corev1.Pod, meanwhile func(), solverFlags []string) string {
	files, address := c.mount(pod), fmt.Sprintf("127.%d.200.%d", 1+os.Getpid()%250, podsStarted.Add(1))
	args := slices.Clone(pod.Spec.Containers[0].Command[1:])
	for k, word := range args {
		if strings.HasPrefix(word, "/") {
			args[k] = files + word
		}
	}
	if args[0] == "leader" {
		args = append(args, solverFlags...)
	}
	args = slices.Insert(args, 1, "-report", files+"/report", "-listen", fmt.Sprint(address, ":", protocol.ReportPort))
	var output strings.Builder
	cmd, ended := c.command("launcher", args...), make(chan error, 1)
	cmd.Stderr = &output
	must(c.T, cmd.Start())
	go func() { ended <- cmd.Wait() }()
	pod.Status.PodIP, pod.Status.PodIPs = address, []corev1.PodIP{{IP: address}}
	c.setState(pod, corev1.PodRunning, corev1.ContainerState{Running: &corev1.ContainerStateRunning{StartedAt: metav1.Now()}})

	c.await(pod.Name+" to end", func() bool {
		meanwhile()
		if c.api.Get(c.Context(), client.ObjectKeyFromObject(pod), &corev1.Pod{}) != nil {
			_ = cmd.Cancel() // it may have ended
		}
		return len(ended) > 0
	})
	phase, started := corev1.PodSucceeded, pod.Status.ContainerStatuses[0].State.Running.StartedAt
	if <-ended != nil {
		phase = corev1.PodFailed
	}
	c.setState(pod, phase, corev1.ContainerState{Terminated: &corev1.ContainerStateTerminated{
		ExitCode: int32(cmd.ProcessState.ExitCode()), Message: string(read(c.T, files, "report")), StartedAt: started, FinishedAt: metav1.Now(),
	}})
	return output.String()
}

// mount returns a folder that stands for the pod's root. The claim of the inputs is testdata/specs.
func (c *cluster) mount(pod *corev1.Pod) string {
	files, secret := c.TempDir(), &corev1.Secret{}
	c.await("the gang's secret", func() bool {
		return c.api.Get(c.Context(), client.ObjectKey{Name: pod.Labels[v1alpha1.LabelGang]}, secret) == nil
	})
	for _, mount := range pod.Spec.Containers[0].VolumeMounts {
		switch folder := files + mount.MountPath; mount.Name {
		case "inputs":
			must(c.T, os.CopyFS(folder, os.DirFS(filepath.Join("testdata/specs", mount.SubPath))))
		case "gang":
			must(c.T, os.MkdirAll(folder, 0o755))
			for name, content := range secret.Data {
				must(c.T, os.WriteFile(filepath.Join(folder, name), content, 0o600))
			}
		}
	}
	return files
}

func (c *cluster) setState(pod *corev1.Pod, phase corev1.PodPhase, state corev1.ContainerState) {
	pod.ResourceVersion, pod.Status.Phase = "", phase
	pod.Status.ContainerStatuses = []corev1.ContainerStatus{{Name: pod.Spec.Containers[0].Name, State: state}}
	must(c.T, client.IgnoreNotFound(c.api.Status().Update(c.Context(), pod)))
}
