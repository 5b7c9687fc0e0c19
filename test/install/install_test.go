// Package install_test runs hack/install.sh against stand-ins for the programs that it calls. test/e2e gives it a real cluster.
package install_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// standIn notes its arguments, fails if FAILS has its name and its first one, and answers kubectl's questions.
const standIn = `#!/bin/sh
echo "${0##*/} $*" >>"$CALLS"
case $FAILS in *"${0##*/} $1"*) exit 1 ;; esac
case $* in
"config current-context") echo "$CONTEXT" ;;
"config view --minify") echo "provider: $PROVIDER" ;;
"get nodes"*) printf %s "$NODES" ;;
esac
`

func TestInstall(t *testing.T) {
	bin := t.TempDir()
	for _, name := range strings.Fields("kubectl helm go docker podman buildah kind minikube") {
		if err := os.WriteFile(filepath.Join(bin, name), []byte(standIn), 0o755); err != nil {
			t.Fatal(err)
		}
	}
	for name, c := range map[string]struct {
		variables []string
		calls     []string // patterns, in order
		refusal   string
	}{
		"kind": {variables: []string{"CONTEXT=kind-dev", "NODES=arm64 arm64", "VALUES=mine.yaml"}, calls: []string{
			"docker build .*--tag localhost/terrafwi:t ", "docker save --output .*/image.tar localhost/terrafwi:t", "kind load image-archive --name dev .*/image.tar",
			`helm upgrade --install --kube-context kind-dev .*image.repository=localhost/terrafwi,image.tag=t .*=\{arm64\} --values mine.yaml`, "go .* install ./cmd/kubectl-inversion",
		}},
		"minikube without Docker": {variables: []string{"CONTEXT=lab", "PROVIDER=minikube.sigs.k8s.io", "FAILS=docker info"}, calls: []string{
			"podman build", "podman push localhost/terrafwi:t docker-archive:", "minikube --profile lab image load .*/image.tar", "helm upgrade",
		}},
		"a registry": {variables: []string{"IMAGE=registry.test:5000/fwi", "NODES=arm64 amd64 arm64"}, calls: []string{
			"docker buildx build .*--platform linux/amd64,linux/arm64 --tag registry.test:5000/fwi:t --push", `helm upgrade .*=registry.test:5000/fwi,.*\{amd64,arm64\}`,
		}},
		"a registry, buildah and no nodes": {variables: []string{"IMAGE=registry.test/fwi", "FAILS=docker info,podman info"}, calls: []string{
			"buildah build .*--platform linux/amd64 --manifest registry.test/fwi:t", "buildah manifest push .* docker://registry.test/fwi:t", "helm upgrade",
		}},
		"nowhere for the image": {refusal: "IMAGE=REGISTRY/terrafwi"},
		"a tag in the image":    {variables: []string{"IMAGE=registry.test/fwi:1"}, refusal: "without a tag"},
		"no cluster":            {variables: []string{"FAILS=kubectl get"}, refusal: "does not answer"},
		"no builder":            {variables: []string{"CONTEXT=kind-dev", "FAILS=docker info,podman info,buildah info"}, refusal: "a running Docker"},
	} {
		log := filepath.Join(t.TempDir(), "calls")
		install := exec.CommandContext(t.Context(), "../../hack/install.sh")
		install.Env = append([]string{"PATH=" + bin + ":" + os.Getenv("PATH"), "CALLS=" + log, "CONTEXT=office", "TAG=t"}, c.variables...)
		output, err := install.CombinedOutput()
		calls, _ := os.ReadFile(log)
		if refused := c.refusal != ""; (err != nil) != refused || !strings.Contains(string(output), c.refusal) || refused && strings.Contains(string(calls), "helm") {
			t.Errorf("%s: got %v, after\n%s%s", name, err, calls, output)
		}
		if !regexp.MustCompile(strings.Join(c.calls, "(?s:.*)")).Match(calls) {
			t.Errorf("%s: the calls were\n%s", name, calls)
		}
	}
}
