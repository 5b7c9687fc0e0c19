package plugin

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	appsv1 "k8s.io/api/apps/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/api/meta"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

// followOperator finds the image and the chart's defaults for a pod that belongs to no run. It tries the operator's
// Deployment, which not every user may look up, and then the namespace's runs.
func (k *claimClient) followOperator(ctx context.Context) (chart v1alpha1.PodDefaults, err error) {
	var operators appsv1.DeploymentList
	if err := k.api.List(ctx, &operators, client.MatchingLabels{"app.kubernetes.io/name": "terrafwi"}); err != nil && !apierrors.IsForbidden(err) {
		return chart, fmt.Errorf("looking for the operator: %w", err)
	}
	for i := range operators.Items {
		operator := operators.Items[i].Spec.Template.Spec.Containers[0]
		if k.image = cmp.Or(k.image, operator.Image); cmp.Or(flagIn(operator.Args, "watch-namespace"), k.namespace) != k.namespace {
			continue // its defaults are for other runs
		}
		if err := json.Unmarshal([]byte(cmp.Or(flagIn(operator.Args, "defaults"), "{}")), &chart); err != nil {
			return chart, fmt.Errorf("the -defaults of the Deployment %s: %w", operators.Items[i].Name, err)
		}
		return chart, nil
	}
	var runs v1alpha1.InversionRunList
	if err := k.list(ctx, &runs); err != nil && !apierrors.IsForbidden(err) && !meta.IsNoMatchError(err) {
		return chart, fmt.Errorf("looking for a run's image: %w", err)
	}
	for i := range runs.Items {
		if status := &runs.Items[i].Status; status.Image != "" {
			k.image = cmp.Or(k.image, status.Image)
			return status.PodDefaults, nil
		}
	}
	if k.image == "" {
		return chart, errors.New("cannot find the terrafwi image from the operator or from a run: give it with --image")
	}
	return chart, nil
}

// flagIn reads a flag as the chart writes it.
func flagIn(args []string, name string) string {
	for _, arg := range args {
		if value, found := strings.CutPrefix(arg, "-"+name+"="); found {
			return value
		}
	}
	return ""
}
