//go:build e2e

// Package e2e tests the image and the chart on the cluster of hack/cluster. Run it with make e2e.
package e2e

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/go-logr/logr"
	"k8s.io/client-go/kubernetes/scheme"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/client/config"
	"sigs.k8s.io/controller-runtime/pkg/log"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/testkit/madeup"
	"github.com/terrafwi/terrafwi/internal/testkit/teststore"
)

// Both namespaces enforce Pod Security's restricted level.
const (
	operatorNamespace = "terrafwi"
	namespace         = "runs"
)

var (
	api   client.Client
	store *teststore.Store

	// These are folders. The records are computed before any pod runs, since the solver's threads need whole cores.
	channelRecords, gridRecords string
)

// controlPlane is this process's address within the test cluster.
const controlPlane = "10.99.0.1"

func TestMain(m *testing.M) {
	err := setUp()
	if err == nil {
		if m.Run() != 0 {
			output, _ := execute("kubectl", "-n", operatorNamespace, "logs", "deployment/terrafwi", "--tail=40")
			fmt.Println(output)
		}
		err = uninstallChart()
	}
	if store != nil {
		store.Remove()
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func setUp() error {
	// Nothing here may run against whichever cluster the user's kubeconfig names.
	if state := os.Getenv("STATE"); state == "" || os.Getenv("KUBECONFIG") != state+"/admin.conf" {
		return errors.New("these tests need the cluster that make e2e starts")
	}
	log.SetLogger(logr.Discard())
	if err := errors.Join(os.Chdir("../.."), v1alpha1.AddToScheme(scheme.Scheme)); err != nil {
		return err
	}
	channelRecords, gridRecords = filepath.Join(os.Getenv("STATE"), "channel"), filepath.Join(os.Getenv("STATE"), "grid")
	if err := errors.Join(madeup.Channel().Keep(context.Background(), channelRecords), madeup.Pocket().Keep(context.Background(), gridRecords)); err != nil {
		return err
	}
	cluster, err := config.GetConfig()
	if err != nil {
		return err
	}
	if api, err = client.New(cluster, client.Options{}); err != nil {
		return err
	}
	api = client.NewNamespacedClient(api, namespace)
	if _, err := execute("go", "build", "-o", os.Getenv("STATE")+"/bin/", "./cmd/solver"); err != nil {
		return err
	}
	if _, err := execute("kubectl", "apply", "-f", "test/e2e/testdata/namespaces.yaml"); err != nil {
		return err
	}
	if err := startStore(); err != nil {
		return err
	}
	if err := installAsTheTutorialSays(); err != nil {
		return err
	}
	_, err = execute("kubectl", "api-resources") // its cache is older than the CRDs, and lacks their short names
	return err
}

const chartValues = "test/e2e/testdata/values.yaml"

// installChart installs or upgrades, with the image that the nodes have already.
func installChart(settings ...string) error {
	_, err := execute("helm", "upgrade", "--install", "terrafwi", "charts/terrafwi", "-n", operatorNamespace, "--wait", "-f", chartValues, "--set",
		strings.Join(append(settings, "image.repository=localhost/terrafwi", "image.tag=e2e"), ","))
	return err
}

func execute(command ...string) (string, error) {
	output, err := exec.Command(command[0], command[1:]...).CombinedOutput()
	if err != nil {
		err = fmt.Errorf("%s: %w\n%s", strings.Join(command, " "), err, output)
	}
	return string(output), err
}

func mustExecute(t *testing.T, command ...string) string {
	t.Helper()
	output, err := execute(command...)
	must(t, err)
	return output
}

func kubectl(t *testing.T, args ...string) string {
	t.Helper()
	return mustExecute(t, append([]string{"kubectl", "-n", namespace}, args...)...)
}

func readFile(t *testing.T, name string) []byte {
	t.Helper()
	text, err := os.ReadFile(name)
	must(t, err)
	return text
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
