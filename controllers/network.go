package controllers

import (
	"cmp"
	"net/url"
	"strings"

	corev1 "k8s.io/api/core/v1"
	networkingv1 "k8s.io/api/networking/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/util/intstr"
	"k8s.io/apimachinery/pkg/util/validation"

	"github.com/terrafwi/terrafwi/api/v1alpha1"
	"github.com/terrafwi/terrafwi/internal/run/protocol"
)

// identityServers give a pod its service account's credentials, for buckets of a scheme. Azure's are public, on port 443.
var identityServers = []struct {
	scheme, address string
	port            int32
}{
	{"s3", "169.254.170.23", 80},   // EKS Pod Identity
	{"gs", googleMetadataHost, 80}, // GKE with Dataplane V2, as on Autopilot
	{"gs", "169.254.169.252", 988}, // where other GKE clusters redirect that
}

// networkPolicy lets the pods reach each other, DNS and any download or store, and the operator reach the leader's report.
// MPI's own traffic is neither authenticated nor encrypted.
func (g *gang) networkPolicy(leader *corev1.Pod) *networkingv1.NetworkPolicy {
	members := metav1.LabelSelector{MatchLabels: map[string]string{v1alpha1.LabelGang: g.name()}}
	peers := []networkingv1.NetworkPolicyPeer{{PodSelector: &members}}
	operator := []networkingv1.NetworkPolicyPeer{{
		NamespaceSelector: named(g.Namespace),
		PodSelector:       &metav1.LabelSelector{MatchLabels: map[string]string{"app.kubernetes.io/name": operatorName}},
	}}
	port := func(protocol corev1.Protocol, number int32) networkingv1.NetworkPolicyPort {
		return networkingv1.NetworkPolicyPort{Protocol: &protocol, Port: new(intstr.FromInt32(number))}
	}
	var outside []networkingv1.NetworkPolicyPort
	for _, dns := range []int32{53, 5353} { // a policy sees the pod's port, and OpenShift's DNS listens on the second
		outside = append(outside, port(corev1.ProtocolUDP, dns), port(corev1.ProtocolTCP, dns))
	}
	var servers []string
	if downloads(g.run) {
		servers = append(servers, cmp.Or(g.run.Spec.Inputs.Proxy, g.run.Spec.Inputs.URL))
	}
	egress := []networkingv1.NetworkPolicyEgressRule{{To: peers}}
	if store := g.store(); store != nil {
		servers = append(servers, store.Endpoint)
		for _, server := range identityServers {
			if store.ServiceAccountName != "" && g.reaches(server.scheme) {
				egress = append(egress, networkingv1.NetworkPolicyEgressRule{
					To:    []networkingv1.NetworkPolicyPeer{{IPBlock: &networkingv1.IPBlock{CIDR: server.address + "/32"}}},
					Ports: []networkingv1.NetworkPolicyPort{port(corev1.ProtocolTCP, server.port)},
				})
			}
		}
	}
	if servers != nil {
		outside = append(outside, port(corev1.ProtocolTCP, 443)) // also for a redirect, or a workload identity's token
	}
	for _, server := range servers {
		address, err := url.Parse(server)
		if err != nil {
			continue
		}
		if address.Port() != "" {
			outside = append(outside, networkingv1.NetworkPolicyPort{Port: new(intstr.Parse(address.Port()))})
		} else if address.Scheme == "http" {
			outside = append(outside, port(corev1.ProtocolTCP, 80))
		}
		if namespace := serviceNamespace(address.Hostname(), g.run.Namespace); namespace != "" { // its pods may listen on another port
			egress = append(egress, networkingv1.NetworkPolicyEgressRule{To: []networkingv1.NetworkPolicyPeer{{NamespaceSelector: named(namespace)}}})
		}
	}
	return &networkingv1.NetworkPolicy{
		ObjectMeta: g.belongingTo(leader),
		Spec: networkingv1.NetworkPolicySpec{
			PodSelector: members,
			PolicyTypes: []networkingv1.PolicyType{networkingv1.PolicyTypeIngress, networkingv1.PolicyTypeEgress},
			Ingress: []networkingv1.NetworkPolicyIngressRule{
				{From: peers},
				{From: operator, Ports: []networkingv1.NetworkPolicyPort{port(corev1.ProtocolTCP, protocol.ReportPort)}},
			},
			Egress: append(egress, networkingv1.NetworkPolicyEgressRule{Ports: outside}),
		},
	}
}

func named(namespace string) *metav1.LabelSelector {
	return &metav1.LabelSelector{MatchLabels: map[string]string{corev1.LabelMetadataName: namespace}}
}

// serviceNamespace is that of a host named SERVICE or SERVICE.NAMESPACE.svc, and otherwise empty.
func serviceNamespace(host, own string) string {
	switch labels := strings.Split(host, "."); {
	case len(validation.IsDNS1035Label(host)) == 0:
		return own
	case len(labels) > 2 && labels[2] == "svc" && len(validation.IsDNS1123Label(labels[1])) == 0:
		return labels[1]
	}
	return ""
}
