#!/usr/bin/env bash
# Put a pinned tool in the user's cache folder, once, and print the folder that holds its programs.
#   tool.sh kube | coredns | golangci-lint | helm | controller-gen | containerd
set -euo pipefail
name=${1:?usage: tool.sh NAME}
# A tool is packages of conda-forge or, where that has none, a Go module in hack/tools.
packages=()
case $name in
kube) packages=(kubernetes-{server,node,client}"==1.34.3" etcd==3.4.16) ;;
coredns) packages=(coredns==1.8.4) ;;
golangci-lint) packages=(golangci-lint==2.12.2) ;;
helm) packages=(kubernetes-helm==4.2.0) ;;
controller-gen) module=$(dirname "$0")/tools/$name ;;
containerd) module=$(dirname "$0")/tools/cluster ;;
*) echo "tool.sh: unknown tool $name" >&2; exit 2 ;;
esac

# The folder's name follows the pinned versions, so a changed pin installs afresh.
pins=$({ echo "${packages[*]}"; [ -z "${module:-}" ] || { go env GOVERSION; cat "$module/go.mod"; }; } | cksum | cut -d' ' -f1)
tools=${XDG_CACHE_HOME:-$HOME/.cache}/terrafwi/tools
folder=$tools/$name-$pins
mkdir -p "$tools"
exec 9>"$tools/$name.lock"
! command -v flock >/dev/null || flock 9

if [ ! -e "$folder/complete" ]; then
	echo "installing $name in $folder" >&2
	rm -rf "$folder"
	if [ -n "${module:-}" ]; then
		CGO_ENABLED=0 go -C "$module" build -tags no_btrfs,no_devmapper,no_zfs -ldflags '-s -w' -o "$folder/bin/" tool >&2
	elif command -v micromamba >/dev/null; then
		micromamba create --yes --quiet --root-prefix "$tools/micromamba" --prefix "$folder" \
			--override-channels --channel conda-forge "${packages[@]}" >&2
	else
		echo "tool.sh: $name comes from conda-forge (${packages[*]}): install micromamba and put it on the PATH" >&2
		exit 1
	fi
	touch "$folder/complete"
fi
echo "$folder/bin"
