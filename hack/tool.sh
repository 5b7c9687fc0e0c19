#!/usr/bin/env bash
# Build a pinned tool from its module under hack/tools, once, and print the folder that holds it.
#   tool.sh kube | containerd | coredns | controller-gen | golangci-lint | helm
set -euo pipefail
tools=$(cd "$(dirname "$0")/tools" && pwd)
name=${1:?usage: tool.sh NAME}
case $name in
kube | containerd | coredns) module=$tools/cluster ;;
controller-gen | golangci-lint | helm) module=$tools/$name ;;
*) echo "tool.sh: unknown tool $name" >&2; exit 2 ;;
esac

# The folder's name follows the pinned versions, so a changed pin builds afresh.
pins=$({ go env GOVERSION; cat "$module/go.mod"; } | cksum | cut -d' ' -f1)
bin=${XDG_CACHE_HOME:-$HOME/.cache}/terrafwi/tools/$name-$pins
if [ -d "$bin" ]; then echo "$bin"; exit; fi

echo "building $name into $bin" >&2
mkdir -p "$(dirname "$bin")"
part=$(mktemp -d "$bin.XXXXXX")
trap 'rm -rf "$part"' EXIT
cd "$module"
build() { CGO_ENABLED=0 go build -gcflags=all=-dwarf=false -o "$part/" "$@" >&2; }
case $name in
kube)
	version=$(go list -m -f '{{.Version}}' k8s.io/kubernetes)
	minor=${version#v1.}
	stamp=
	for p in k8s.io/component-base/version k8s.io/client-go/pkg/version; do
		stamp+=" -X $p.gitVersion=$version -X $p.gitMajor=1 -X $p.gitMinor=${minor%%.*}"
	done
	build -ldflags "-s -w $stamp" ./kube
	for link in etcd kube-apiserver kube-controller-manager kube-scheduler kube-proxy kubelet kubectl; do
		ln -s kube "$part/$link"
	done ;;
containerd) build -tags no_btrfs,no_devmapper,no_zfs -ldflags '-s -w' tool ;;
coredns) build -ldflags '-s -w' ./coredns ;;
*) build -ldflags '-s -w' tool ;;
esac
chmod 755 "$part"
[ -d "$bin" ] || mv "$part" "$bin"
echo "$bin"
