#!/usr/bin/env bash
# A real two-node Kubernetes inside private namespaces, with no link to the host's network. It needs root.
#   STATE=FOLDER cluster.sh up IMAGES | down | run COMMAND... | on control|NODE COMMAND... | load ARCHIVE | link NODE up|down
# IMAGES is the folder with the pause.tar of images.sh. `run` puts kubectl and helm on the path.
set -euo pipefail
self=$(realpath "$0")
STATE=$(realpath -m "${STATE:?name a folder for the cluster to keep its state in}")
NODES=2 API=10.99.0.1 PKI=$STATE/pki
export STATE PATH=$STATE/bin:$PATH KUBECONFIG=$STATE/admin.conf KUBECACHEDIR=$STATE/cache KUBERC=off

until_ok() { # seconds command...
	local end=$((SECONDS + $1)); shift
	until "$@" >/dev/null 2>&1; do
		((SECONDS < end)) || { echo "timed out: $*" >&2; return 1; }
		sleep 0.3
	done
}
bg() { local log=$1; shift; "$@" >"$STATE/log/$log.log" 2>&1 & }

# One new cgroup per hierarchy, below the caller's own, so the caller's limits still apply.
make_cgroups() {
	local ctl path dir d
	while IFS=: read -r _ ctl path; do
		ctl=${ctl#name=}; dir=/sys/fs/cgroup/${ctl:-unified}${path%/}/testcluster-$$
		mkdir "$dir"; echo "$dir" >>"$STATE/cgroups"
		for d in "$dir" $(seq -f "$dir/node%g" "$NODES"); do
			mkdir -p "$d"
			[ "$ctl" != cpuset ] || for f in cpus mems; do cat "$d/../cpuset.$f" >"$d/cpuset.$f"; done
		done
	done </proc/self/cgroup
}

identity() { # file subject [altnames]
	openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 7 -subj "$2" \
		-CA "$PKI/ca.crt" -CAkey "$PKI/ca.key" -addext basicConstraints=CA:false ${3:+-addext "subjectAltName=$3"} \
		-keyout "$PKI/$1.key" -out "$PKI/$1.crt" 2>/dev/null
	cat >"$STATE/$1.conf" <<-END
	{"apiVersion":"v1","kind":"Config","current-context":"t",
	 "clusters":[{"name":"t","cluster":{"server":"https://$API:6443","certificate-authority":"$PKI/ca.crt"}}],
	 "users":[{"name":"t","user":{"client-certificate":"$PKI/$1.crt","client-key":"$PKI/$1.key"}}],
	 "contexts":[{"name":"t","context":{"cluster":"t","user":"t"}}]}
	END
}

# A default class with a stock of ReadWriteOnce volumes on node1. The host sees them in $STATE/node1/lib/volumes.
add_volumes() {
	{
		cat <<-END
		{"apiVersion":"storage.k8s.io/v1","kind":"StorageClass","provisioner":"kubernetes.io/no-provisioner",
		 "metadata":{"name":"local","annotations":{"storageclass.kubernetes.io/is-default-class":"true"}},
		 "volumeBindingMode":"WaitForFirstConsumer"}
		END
		for name in $(seq -f volume%g 40); do
			mkdir -p "$STATE/node1/lib/volumes/$name"
			cat <<-END
			{"apiVersion":"v1","kind":"PersistentVolume","metadata":{"name":"$name"},
			 "spec":{"capacity":{"storage":"10Gi"},"accessModes":["ReadWriteOnce"],"storageClassName":"local",
			  "local":{"path":"/var/lib/volumes/$name"},"nodeAffinity":{"required":{"nodeSelectorTerms":[
			   {"matchExpressions":[{"key":"kubernetes.io/hostname","operator":"In","values":["node1"]}]}]}}}}
			END
		done
	} | "$self" run kubectl create -f - >/dev/null
}

# The pid, as the host sees it, of the first process in the cluster's pid namespace.
init_pid() {
	local p; p=$(cat "$STATE/pid")
	grep -qzxF "STATE=$STATE" "/proc/$p/environ" && pgrep -P "$p"
}

case ${1:-} in
up)
	[ ! -e "$STATE" ] || { echo "$STATE exists: run down first" >&2; exit 1; }
	mkdir -p "$STATE/log" "$STATE/bin" "$PKI"; make_cgroups
	for tool in coredns kube containerd helm; do
		folder=$("$(dirname "$self")/../tool.sh" $tool)
		ln -s "$folder"/* "$STATE/bin"
	done
	cp "${2:?name the folder with pause.tar}/pause.tar" "$STATE"
	openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 7 -subj /CN=test-ca \
		-keyout "$PKI/ca.key" -out "$PKI/ca.crt" 2>/dev/null
	openssl genrsa -out "$PKI/sa.key" 2048 2>/dev/null
	identity apiserver /CN=apiserver "IP:$API,IP:10.96.0.1,DNS:kubernetes.default.svc"
	identity admin /O=system:masters/CN=admin
	identity manager /CN=system:kube-controller-manager
	identity scheduler /CN=system:kube-scheduler
	identity proxy /CN=system:kube-proxy
	for i in $(seq "$NODES"); do identity "node$i" "/O=system:nodes/CN=system:node:node$i"; done
	# env -i: no proxy settings or anything else of the caller's reaches the cluster.
	env -i PATH=/usr/sbin:/usr/bin:/sbin:/bin STATE="$STATE" \
		setsid unshare --net --mount --uts --ipc --pid --fork --kill-child --mount-proc "$self" _control \
		>"$STATE/log/control.log" 2>&1 </dev/null &
	echo $! >"$STATE/pid"
	until_ok 120 "$self" run kubectl get --raw /readyz
	for i in $(seq "$NODES"); do until_ok 90 "$self" run kubectl wait --for=condition=Ready "node/node$i" --timeout=1s; done
	until_ok 60 "$self" run kubectl get serviceaccount default
	add_volumes ;;

_control)
	mount -t tmpfs none /run
	hostname control
	ip link set lo up
	ip link add br0 type bridge; ip addr add $API/24 dev br0; ip link set br0 up
	bg etcd etcd --data-dir "$STATE/etcd" --unsafe-no-fsync --logger zap --log-level warn
	bg apiserver kube-apiserver --etcd-servers http://127.0.0.1:2379 --advertise-address $API --bind-address $API \
		--tls-cert-file "$PKI/apiserver.crt" --tls-private-key-file "$PKI/apiserver.key" --client-ca-file "$PKI/ca.crt" \
		--kubelet-client-certificate "$PKI/admin.crt" --kubelet-client-key "$PKI/admin.key" \
		--kubelet-preferred-address-types InternalIP --authorization-mode Node,RBAC \
		--enable-admission-plugins NodeRestriction,OwnerReferencesPermissionEnforcement --enable-aggregator-routing \
		--service-cluster-ip-range 10.96.0.0/16 --service-account-issuer https://kubernetes.default.svc \
		--service-account-key-file "$PKI/sa.key" --service-account-signing-key-file "$PKI/sa.key"
	for i in $(seq "$NODES"); do
		ip netns add "node$i"; n="ip -n node$i"
		ip link add "v$i" type veth peer name eth0 netns "node$i"; ip link set "v$i" master br0 up
		$n link set lo up; $n addr add "10.99.0.$((10 + i))/24" dev eth0; $n link set eth0 up
		$n route add 10.96.0.0/16 dev eth0
		ip route add "10.244.$i.0/24" via "10.99.0.$((10 + i))"
		for j in $(seq "$NODES"); do [ "$j" = "$i" ] || $n route add "10.244.$j.0/24" via "10.99.0.$((10 + j))"; done
		(
			while read -r d; do echo 0 >"$d/node$i/cgroup.procs"; done <"$STATE/cgroups"
			exec nsenter --net="/run/netns/node$i" \
				unshare --cgroup --mount --uts --ipc --pid --fork --kill-child --mount-proc "$self" _node "$i"
		) >"$STATE/log/node$i.log" 2>&1 &
		echo $! >"$STATE/node$i.pid"
	done
	until_ok 120 kubectl get --raw /readyz
	bg manager kube-controller-manager --kubeconfig "$STATE/manager.conf" --leader-elect=false --secure-port 0 \
		--use-service-account-credentials --service-account-private-key-file "$PKI/sa.key" --root-ca-file "$PKI/ca.crt" \
		--flex-volume-plugin-dir "$STATE/flex"
	bg scheduler kube-scheduler --kubeconfig "$STATE/scheduler.conf" --leader-elect=false --secure-port 0
	cat >"$STATE/Corefile" <<-END
	.:53 {
	  bind $API
	  errors
	  kubernetes cluster.local in-addr.arpa {
	    kubeconfig $STATE/admin.conf
	    ttl 30
	  }
	  cache 30
	}
	END
	bg coredns coredns -conf "$STATE/Corefile"
	while :; do sleep 3600 & wait $!; done ;;

_node)
	i=$2 ip=10.99.0.$((10 + $2)) dir=$STATE/node$2
	hostname "node$i"
	mkdir -p "$dir"/{lib,log,cni,sysctl}
	# Fresh sysfs and cgroup mounts: this node's cgroup now looks like the root, and the rest is out of sight.
	umount -R /sys; mount -t sysfs -o ro none /sys; mount -t tmpfs none /sys/fs/cgroup
	while IFS=: read -r _ ctl _; do
		d=${ctl#name=}; d=/sys/fs/cgroup/${d:-unified}; mkdir "$d"
		case $ctl in
		"") mount -t cgroup2 none "$d" ;;
		name=*) mount -t cgroup -o "none,$ctl" none "$d" ;;
		*) mount -t cgroup -o "$ctl" none "$d" ;;
		esac
	done </proc/self/cgroup
	mount -t tmpfs none /run; mount --bind "$dir/lib" /var/lib; mount --bind "$dir/log" /var/log
	# The kubelet writes these machine-wide settings unless they already hold its values.
	for kv in vm/overcommit_memory=1 vm/panic_on_oom=0 kernel/panic=10 kernel/panic_on_oops=1 \
		kernel/keys/root_maxkeys=1000000 kernel/keys/root_maxbytes=25000000; do
		f=$dir/sysctl/$(basename "${kv%=*}"); echo "${kv#*=}" >"$f"; mount --bind "$f" "/proc/sys/${kv%=*}"
	done
	mount --make-rshared /
	echo 1 >/proc/sys/net/ipv4/ip_forward
	: >"$dir/resolv.conf"
	cat >"$dir/cni/10-pods.conflist" <<-END
	{"cniVersion":"1.0.0","name":"pods","plugins":[{"type":"bridge","bridge":"cni0","isDefaultGateway":true,
	 "hairpinMode":true,"ipam":{"type":"host-local","subnet":"10.244.$i.0/24"}}]}
	END
	cat >"$dir/containerd.toml" <<-END
	version = 2
	disabled_plugins = ["io.containerd.internal.v1.opt"]
	[plugins."io.containerd.grpc.v1.cri"]
	sandbox_image = "localhost/pause:e2e"
	restrict_oom_score_adj = true
	[plugins."io.containerd.grpc.v1.cri".cni]
	bin_dir = "/usr/lib/cni"
	conf_dir = "$dir/cni"
	END
	cat >"$dir/kubelet.yaml" <<-END
	apiVersion: kubelet.config.k8s.io/v1beta1
	kind: KubeletConfiguration
	authentication: {x509: {clientCAFile: $PKI/ca.crt}}
	containerRuntimeEndpoint: unix:///run/containerd/containerd.sock
	cgroupDriver: cgroupfs
	failCgroupV1: false
	oomScoreAdj: 0
	maxOpenFiles: $(ulimit -Hn)
	protectKernelDefaults: true
	makeIPTablesUtilChains: false
	volumePluginDir: /var/lib/kubelet/volumeplugins
	clusterDNS: [$API]
	clusterDomain: cluster.local
	resolvConf: $dir/resolv.conf
	imageGCHighThresholdPercent: 100
	evictionHard: {memory.available: 100Mi}
	END
	bg "containerd$i" containerd --config "$dir/containerd.toml"
	until_ok 60 ctr version
	ctr -n k8s.io images import "$STATE/pause.tar"
	until_ok 120 kubectl get --raw /readyz
	bg "kubelet$i" kubelet --config "$dir/kubelet.yaml" --kubeconfig "$STATE/node$i.conf" --node-ip "$ip"
	bg "proxy$i" kube-proxy --kubeconfig "$STATE/proxy.conf" --proxy-mode nftables --cluster-cidr 10.244.0.0/16 \
		--oom-score-adj 0 --conntrack-max-per-core 0 --conntrack-tcp-timeout-established 0 --conntrack-tcp-timeout-close-wait 0
	while :; do sleep 3600 & wait $!; done ;;

run) shift; p=$(init_pid); exec nsenter -t "$p" --net env -u HTTPS_PROXY -u https_proxy -u HTTP_PROXY -u http_proxy "$@" ;;
on) p=$(init_pid); exec nsenter -t "$p" --all "$self" _on "${@:2}" ;;
_on) [ "$2" != control ] || exec "${@:3}"; exec nsenter -t "$(pgrep -P "$(cat "$STATE/$2.pid")")" --all "${@:3}" ;;
load) for i in $(seq "$NODES"); do "$self" on "node$i" ctr -n k8s.io images import "$(realpath "$2")" >/dev/null; done ;;
link) p=$(init_pid); exec nsenter -t "$p" --net ip link set "v${2#node}" "$3" ;;

down)
	[ -f "$STATE/cgroups" ] || exit 0
	# Ending the first process of a pid namespace ends all the others; mounts and links go with them.
	if p=$(init_pid 2>/dev/null); then kill -KILL "$p"; until_ok 30 test ! -e "/proc/$p"; fi
	while read -r d; do [ ! -d "$d" ] || until_ok 10 find "$d" -depth -type d -exec rmdir {} +; done <"$STATE/cgroups"
	rm -rf --one-file-system "$STATE" ;;
*) sed -n 3p "$self" >&2; exit 2 ;;
esac
