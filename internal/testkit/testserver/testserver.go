// Package testserver gives tests a real API server with the CRD installed. It has no scheduler and no nodes.
package testserver

import (
	"errors"
	"os"
	"path/filepath"
	"time"

	"github.com/go-logr/logr"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/client-go/kubernetes/scheme"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/envtest"
	"sigs.k8s.io/controller-runtime/pkg/log"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

// Server is a running API server, which the caller must stop.
type Server struct {
	*envtest.Environment
	Client client.Client // as strict about unknown fields as kubectl
}

// Start takes the path of the repository's root.
func Start(root string) (*Server, error) {
	if os.Getenv("KUBEBUILDER_ASSETS") == "" {
		return nil, errors.New("this test needs an API server: use make test, or set KUBEBUILDER_ASSETS=$(hack/tool.sh kube)")
	}
	log.SetLogger(logr.Discard())
	if err := v1alpha1.AddToScheme(scheme.Scheme); err != nil {
		return nil, err
	}
	s := &Server{Environment: &envtest.Environment{
		UseExistingCluster:       new(false),
		CRDDirectoryPaths:        []string{filepath.Join(root, "config", "crd")},
		ErrorIfCRDPathMissing:    true,
		ControlPlaneStartTimeout: 3 * time.Minute,
	}}
	config, err := s.Start()
	if err == nil {
		s.Client, err = client.New(config, client.Options{FieldValidation: metav1.FieldValidationStrict})
	}
	if err != nil {
		return nil, errors.Join(err, s.Stop())
	}
	return s, nil
}
