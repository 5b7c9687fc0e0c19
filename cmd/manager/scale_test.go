package main

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"
	"time"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"sigs.k8s.io/yaml"

	"github.com/terrafwi/terrafwi/internal/testkit/testserver"
)

// BenchmarkAThousandRuns takes copies of the quick start to their pods with the real binary and a real API server.
// It then restarts the operator, which makes it look at every run again, and counts what it writes.
func BenchmarkAThousandRuns(b *testing.B) {
	const runs, podsPerRun, memoryTarget = 1000, 2, 200e6
	folder := b.TempDir()
	binary, kubeconfig := filepath.Join(folder, "manager"), filepath.Join(folder, "kubeconfig")
	if output, err := exec.Command("go", "build", "-o", binary, ".").CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, output)
	}
	server, err := testserver.Start("../..")
	must(b, err)
	defer func() { must(b, server.Stop()) }()
	must(b, os.WriteFile(kubeconfig, server.KubeConfig, 0o600))
	api := server.Client
	sample, err := os.ReadFile("../../config/samples/quickstart.yaml")
	must(b, err)

	first := startOperator(b, binary, kubeconfig)
	defer first.stop()
	start := time.Now()
	for i := range runs {
		var run unstructured.Unstructured
		must(b, yaml.Unmarshal(sample, &run))
		run.SetNamespace("default")
		run.SetName(fmt.Sprint("run-", i))
		must(b, api.Create(b.Context(), &run))
	}
	first.await(`terrafwi_run_attempt`, runs)
	b.ReportMetric(time.Since(start).Seconds(), "s-to-pods")
	pods := &metav1.PartialObjectMetadataList{}
	pods.SetGroupVersionKind(corev1.SchemeGroupVersion.WithKind("PodList"))
	if must(b, api.List(b.Context(), pods)); len(pods.Items) != runs*podsPerRun {
		b.Errorf("%d pods", len(pods.Items))
	}
	const writes = `rest_client_requests_total{[^}]*method="(?:POST|PUT|PATCH|DELETE)"`
	first.await(writes, runs) // so the pattern is known to find writes
	memory := first.peakMemory()
	first.stop()

	second := startOperator(b, binary, kubeconfig)
	defer second.stop()
	second.await(`controller_runtime_reconcile_total`, runs)
	time.Sleep(15 * time.Second) // three progress intervals
	atRest, memory := second.sum(writes), max(memory, second.peakMemory())
	b.ReportMetric(memory/1e6, "peak-MB")
	b.ReportMetric(atRest, "writes-at-rest")
	if memory > memoryTarget || atRest != 0 {
		b.Errorf("%.0f MB of memory and %.0f writes at rest", memory/1e6, atRest)
	}
}

type operator struct {
	*testing.B
	cmd     *exec.Cmd
	metrics string // the address
}

// startOperator leaves out leader election, whose lease is the one thing that is written at rest.
func startOperator(b *testing.B, binary, kubeconfig string) *operator {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(b, err)
	must(b, listener.Close())
	o := &operator{B: b, metrics: listener.Addr().String()}
	o.cmd = exec.Command(binary, "-kubeconfig", kubeconfig, "-namespace=default", "-solver-image=solver",
		"-leader-elect=false", "-probe-address=0", "-metrics-address", o.metrics, "-log-level=error")
	o.cmd.Stderr = os.Stderr
	must(b, o.cmd.Start())
	return o
}

func (o *operator) stop() {
	_ = o.cmd.Process.Kill() // it may have been stopped already
	_ = o.cmd.Wait()
}

// sum adds up the series that match a pattern. It is -1 while there is no answer.
func (o *operator) sum(pattern string) float64 {
	response, err := http.Get("http://" + o.metrics + "/metrics")
	if err != nil {
		return -1
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	must(o.B, err)
	return o.add(`(?m)^`+pattern+`.* (\S+)$`, text)
}

func (o *operator) await(pattern string, least float64) {
	for deadline := time.Now().Add(10 * time.Minute); o.sum(pattern) < least; time.Sleep(time.Second) {
		if time.Now().After(deadline) {
			o.Fatalf("%s is %v, not %v", pattern, o.sum(pattern), least)
		}
	}
}

// peakMemory is the most that was ever resident, in bytes.
func (o *operator) peakMemory() float64 {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", o.cmd.Process.Pid))
	must(o.B, err)
	return o.add(`VmHWM:\s+(\d+) kB`, status) * 1024
}

func (o *operator) add(pattern string, text []byte) (sum float64) {
	for _, match := range regexp.MustCompile(pattern).FindAllSubmatch(text, -1) {
		value, err := strconv.ParseFloat(string(match[1]), 64)
		must(o.B, err)
		sum += value
	}
	return sum
}

func must(b *testing.B, err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}
