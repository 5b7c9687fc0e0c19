#!/usr/bin/env bash
# Start Kueue, and have NetworkPolicies enforced, on the cluster that cluster.sh has started.
#   STATE=FOLDER addons.sh
set -euo pipefail
self=$(realpath "$0") here=$(dirname "$(realpath "$0")")
cluster=$here/cluster.sh API=10.99.0.1
kubectl() { "$cluster" run kubectl "$@"; }

start_kueue() {
	local source kind
	source=$(go -C "$here/../tools/kueue" mod download -json sigs.k8s.io/kueue | jq -r .Dir)
	kubectl apply --server-side -f "$source/config/components/crd/bases" >/dev/null
	kubectl wait crd --all --for=condition=Established --timeout=2m >/dev/null
	mkdir -p "$STATE/etc/kueue/metrics/certs"
	for kind in crt key; do cp "$STATE/pki/apiserver.$kind" "$STATE/etc/kueue/metrics/certs/tls.$kind"; done
	cat >"$STATE/etc/kueue/config.yaml" <<-END
	apiVersion: config.kueue.x-k8s.io/v1beta2
	kind: Configuration
	namespace: default
	health: {healthProbeBindAddress: "$API:9081"}
	metrics: {bindAddress: "0"}
	webhook: {host: $API, port: 9443, certDir: /etc/kueue/metrics/certs}
	leaderElection: {leaderElect: false}
	internalCertManagement: {enable: false}
	integrations: {frameworks: [pod]}
	featureGates: {VisibilityOnDemand: false}
	END
	"$cluster" on control setsid -f unshare --mount "$self" _kueue "$("$here/../tool.sh" kueue)/kueue" >"$STATE/log/kueue.log" 2>&1
	"$cluster" run timeout 120 bash -c "until : </dev/tcp/$API/9443; do sleep 0.5; done" 2>/dev/null

	# Its own webhooks for pods and for its own kinds, at its address here.
	kubectl create --dry-run=client -o json -f "$source/config/components/webhook/manifests.yaml" |
		jq --arg at "https://$API:9443" --arg ca "$(base64 -w0 "$STATE/pki/ca.crt")" '.webhooks |= map(
			select(.clientConfig.service.path | test("--v1-pod$|-kueue-x-k8s-io-")) | .clientConfig = {url: ($at + .clientConfig.service.path), caBundle: $ca})' |
		kubectl create -f - >/dev/null
}

enforce_policies() {
	local node program
	program=$("$here/../tool.sh" network-policies)/cmd
	kubectl create clusterrolebinding policies --clusterrole cluster-admin --serviceaccount kube-system:policies >/dev/null
	kubectl -n kube-system create serviceaccount policies >/dev/null
	kubectl -n kube-system create token policies --duration 24h >"$STATE/pki/token"
	for node in node1 node2; do "$cluster" on $node setsid -f "$self" _policies "$program" >"$STATE/log/policies-$node.log" 2>&1; done
}

case ${1:-} in
_kueue) # It looks for a certificate in /etc.
	mount -t overlay overlay -o "lowerdir=$STATE/etc:/etc" /etc
	exec env -i KUBECONFIG="$STATE/admin.conf" "$2" --config /etc/kueue/config.yaml ;;
_policies)
	account=/run/secrets/kubernetes.io/serviceaccount
	mkdir -p $account && cp "$STATE/pki/token" "$STATE/pki/ca.crt" $account
	# Its own rule for this needs nftables' queue statement, which not every kernel has.
	iptables -A FORWARD -m conntrack --ctstate NEW -j NFQUEUE --queue-num 100
	echo 1 >/proc/sys/net/bridge/bridge-nf-call-iptables
	exec env -i PATH="$PATH" KUBERNETES_SERVICE_HOST=$API KUBERNETES_SERVICE_PORT=6443 "$2" -disable-nri -netfilter-bug-1766-fix=false ;;
*)
	start_kueue
	enforce_policies ;;
esac
