package plugin

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/api/meta"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/client-go/kubernetes/scheme"
	corev1client "k8s.io/client-go/kubernetes/typed/core/v1"
	"k8s.io/client-go/rest"
	"k8s.io/client-go/tools/clientcmd"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

const pollInterval = time.Second

// cluster is the API server and the namespace that kubectl would use.
type cluster struct {
	kubeconfig clientcmd.ClientConfig

	// Set by connect.
	config    *rest.Config
	namespace string
	api       client.Client
	core      corev1client.CoreV1Interface // for logs and exec
}

// connect does nothing the second time.
func (c *cluster) connect() (err error) {
	if c.core != nil {
		return nil
	}
	if c.config, err = c.kubeconfig.ClientConfig(); err != nil {
		return err
	}
	if c.namespace, _, err = c.kubeconfig.Namespace(); err != nil {
		return err
	}
	c.config.WarningHandlerWithContext = rest.WarningLogger{}
	kinds := runtime.NewScheme()
	if err := errors.Join(scheme.AddToScheme(kinds), v1alpha1.AddToScheme(kinds)); err != nil {
		return err
	}
	if c.api, err = client.New(c.config, client.Options{Scheme: kinds}); err != nil {
		return err
	}
	c.core, err = corev1client.NewForConfig(c.config)
	return err
}

func (c *cluster) get(ctx context.Context, name string, object client.Object) error {
	return c.api.Get(ctx, client.ObjectKey{Namespace: c.namespace, Name: name}, object)
}

func (c *cluster) list(ctx context.Context, list client.ObjectList, options ...client.ListOption) error {
	return c.api.List(ctx, list, append(options, client.InNamespace(c.namespace))...)
}

// run also takes a name as kubectl prints it, after the kind and a slash.
func (c *cluster) run(ctx context.Context, name string) (*v1alpha1.InversionRun, error) {
	name = name[strings.LastIndex(name, "/")+1:]
	run := &v1alpha1.InversionRun{}
	switch err := c.get(ctx, name, run); {
	case apierrors.IsNotFound(err):
		return nil, fmt.Errorf("%w in the namespace %s", err, c.namespace)
	case meta.IsNoMatchError(err):
		return nil, errors.New("this cluster does not know InversionRuns: install the terrafwi chart")
	default:
		return run, err
	}
}

// next waits a moment and reads a run again.
func (c *cluster) next(ctx context.Context, name string) (run *v1alpha1.InversionRun, err error) {
	err = again(ctx, func() (err error) {
		run, err = c.run(ctx, name)
		return err
	})
	return run, err
}

// again waits a moment and reads. Following a run for hours must outlast a dropped connection,
// so it gives up only on the server's own refusal, or after a minute of failures.
func again(ctx context.Context, read func() error) (err error) {
	for range time.Minute / pollInterval {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pollInterval):
		}
		if err = read(); err == nil || apierrors.IsNotFound(err) || apierrors.IsForbidden(err) {
			break
		}
	}
	return err
}
