package controllers

import (
	"bytes"
	"math/rand"
	"strings"
	"testing"
	"testing/quick"

	"github.com/google/go-cmp/cmp"
	corev1 "k8s.io/api/core/v1"
	networkingv1 "k8s.io/api/networking/v1"
	"k8s.io/apimachinery/pkg/api/resource"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/labels"
	"k8s.io/apimachinery/pkg/util/validation"
	"sigs.k8s.io/yaml"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
)

func TestExecutionReachesThePods(t *testing.T) {
	t.Parallel()
	f := apply(t, func(run *v1alpha1.InversionRun) {
		run.Labels = map[string]string{"argocd.argoproj.io/instance": "app"}
		must(t, yaml.UnmarshalStrict([]byte(`
image: mine
imagePullSecrets: [{name: registry}]
nodeSelector: {pool: spot}
tolerations: [{key: node.kubernetes.io/unreachable, operator: Exists}]
affinity: {nodeAffinity: {preferredDuringSchedulingIgnoredDuringExecution: [{weight: 7, preference: {}}]}}
priorityClassName: system-cluster-critical
schedulerName: other
queueName: team
runAsUser: 1234
podLabels: {cost: a, terrafwi.io/run: impostor}
podAnnotations: {karpenter.sh/do-not-disrupt: "false", terrafwi.io/peers: elsewhere}
`), &run.Spec.Execution))
	})
	worker, execution, gang := f.awaitGang(1)[1], f.run.Spec.Execution, gangName(f.run, 1)
	got := worker.Spec
	for field, pair := range map[string][2]any{
		"image":     {"mine", got.Containers[0].Image},
		"secrets":   {execution.ImagePullSecrets, got.ImagePullSecrets},
		"selector":  {execution.NodeSelector, got.NodeSelector},
		"affinity":  {execution.Affinity.NodeAffinity, got.Affinity.NodeAffinity},
		"priority":  {"system-cluster-critical", got.PriorityClassName},
		"scheduler": {"other", got.SchedulerName},
		"user":      {int64(1234), *got.SecurityContext.RunAsUser},
		"group":     {int64(2000), *got.SecurityContext.FSGroup},
		"token":     {false, *got.AutomountServiceAccountToken},
		"tolerations": {append(execution.Tolerations, corev1.Toleration{
			Key: "node.kubernetes.io/not-ready", Operator: "Exists", Effect: "NoExecute", TolerationSeconds: new(int64(30)),
		}), got.Tolerations},
		"labels": {map[string]string{
			"cost": "a", "sidecar.istio.io/inject": "false", "kueue.x-k8s.io/queue-name": "team", "kueue.x-k8s.io/pod-group-name": gang,
			"app.kubernetes.io/managed-by": "terrafwi", "terrafwi.io/run": "quickstart", "terrafwi.io/gang": gang, "terrafwi.io/index": "1",
		}, worker.Labels},
		"annotations": {map[string]string{
			"karpenter.sh/do-not-disrupt": "false", "linkerd.io/inject": "disabled",
			"kueue.x-k8s.io/pod-group-total-count": "2", openAnnotation: "true", roleAnnotation: "gang", shapeAnnotation: worker.Annotations[shapeAnnotation], specAnnotation: specDigest(f.run),
		}, worker.Annotations},
	} {
		if diff := cmp.Diff(pair[0], pair[1]); diff != "" {
			t.Errorf("%s: %s", field, diff)
		}
	}
}

func TestEachGangHasItsOwnKeyAndPolicy(t *testing.T) {
	t.Parallel()
	f := apply(t)
	var keys [][]byte
	var earlier labels.Set
	for attempt := int32(1); attempt <= 2; attempt++ {
		pods := f.awaitGang(attempt)
		var secret corev1.Secret
		var policy networkingv1.NetworkPolicy
		must(t, f.get(gangName(f.run, attempt), &secret))
		must(t, f.get(gangName(f.run, attempt), &policy))
		keys = append(keys, secret.Data["tls.key"])
		if secret.OwnerReferences[0].UID != pods[0].UID || policy.OwnerReferences[0].UID != pods[0].UID {
			t.Error("the secret and the policy would outlive the leader")
		}
		admitted, err := metav1.LabelSelectorAsSelector(policy.Spec.Ingress[0].From[0].PodSelector)
		must(t, err)
		if !admitted.Matches(labels.Set(pods[1].Labels)) || admitted.Matches(earlier) {
			t.Errorf("the policy admits %v", admitted)
		}
		earlier = pods[1].Labels
		f.remove(&pods[1])
	}
	if bytes.Equal(keys[0], keys[1]) {
		t.Error("two gangs share a key")
	}
}

func TestOnlyADownloadOpensThePolicyAndItsURLStaysOffTheCommandLine(t *testing.T) {
	t.Parallel()
	for url, want := range map[string]string{"": "53 53 5353 5353", "https://example.org:9000/$(HOME).zip": "53 53 5353 5353 443 9000"} {
		f := apply(t, func(run *v1alpha1.InversionRun) {
			if url != "" {
				run.Spec.Inputs = &v1alpha1.Inputs{URL: url, SHA256: strings.Repeat("a", 64), SubPath: "$(HOME)", SecretName: "login"}
			}
		})
		if url != "" {
			f.end(f.awaitPlanning(1), planned(gibibyte, 0))
		}
		if command := strings.Join(f.awaitGang(1)[0].Spec.Containers[0].Command, " "); strings.Contains(command, "HOME") {
			t.Errorf("the leader runs %s", command)
		}
		var policy networkingv1.NetworkPolicy
		must(t, f.get(gangName(f.run, 1), &policy))
		var ports []string
		for _, port := range policy.Spec.Egress[1].Ports {
			ports = append(ports, port.Port.String())
		}
		if got := strings.Join(ports, " "); got != want {
			t.Errorf("with the URL %q the pods may reach the ports %s", url, got)
		}
	}
}

func TestResourcesAndThreads(t *testing.T) {
	for _, c := range []struct {
		given, cpu, memory string
		threads            int64
	}{
		{`{}`, "2", "1088Mi", 1},
		{`{requests: {cpu: 100m, memory: 10Mi}}`, "100m", "10Mi", 1},
		{`{requests: {cpu: 7500m}}`, "7500m", "1088Mi", 3},
		{`{limits: {cpu: 1, memory: 512Mi}}`, "1", "512Mi", 1},
		{`{limits: {cpu: 16, memory: 8Gi}, requests: {cpu: 4}}`, "4", "1088Mi", 8},
	} {
		execution := &v1alpha1.Execution{RanksPerPod: 2}
		must(t, yaml.UnmarshalStrict([]byte(c.given), &execution.Resources))
		want := corev1.ResourceList{"cpu": resource.MustParse(c.cpu), "memory": resource.MustParse(c.memory)}
		if diff := cmp.Diff(want, resources(execution, gibibyte).Requests); diff != "" || threadsPerRank(execution) != c.threads {
			t.Errorf("%s: %d threads\n%s", c.given, threadsPerRank(execution), diff)
		}
	}
}

func TestEveryValidRunNameGivesValidNames(t *testing.T) {
	valid := func(letters [63]uint8, length uint8) bool {
		var name strings.Builder
		for _, letter := range letters {
			name.WriteString([]string{"a", "7", "-a", ".a"}[letter%4])
		}
		run := &v1alpha1.InversionRun{ObjectMeta: metav1.ObjectMeta{Name: strings.TrimRight(("a" + name.String())[:1+length%63], "-.")}}
		gang := gangName(run, 1<<31-1)
		return validation.IsValidLabelValue(gang) == nil && validation.IsValidLabelValue(planningName(run, 1<<31-1)) == nil &&
			validation.IsDNS1123Label(podName(gang, 1023)) == nil
	}
	must(t, quick.Check(valid, &quick.Config{MaxCount: 1000, Rand: rand.New(rand.NewSource(1))}))
}
