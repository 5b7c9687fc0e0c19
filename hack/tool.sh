#!/usr/bin/env bash
# Put a pinned tool in the user's cache folder, once, and print the folder that holds its programs.
#   tool.sh kube | coredns | golangci-lint | helm | containerd | controller-gen | obspy | seaweedfs | prometheus | kueue | network-policies
set -euo pipefail
name=${1:?usage: tool.sh NAME}
module=$(dirname "$0")/tools/$name
case $name in
kube) from=conda_forge pins=(kubernetes-{server,node,client}"==1.34.3" etcd==3.4.16) ;;
coredns) from=conda_forge pins=(coredns==1.8.4) ;;
golangci-lint) from=conda_forge pins=(golangci-lint==2.12.2) ;;
helm) from=conda_forge pins=(kubernetes-helm==4.2.0) ;;
obspy) from=conda_forge pins=(obspy==1.5.1) ;;
seaweedfs) from=conda_forge pins=(seaweedfs==4.18) ;;
prometheus) from=debian pins=("prometheus=2.42*") ;;
containerd) from=debian pins=("containerd=1.6.20*") ;;
controller-gen | kueue | network-policies) from=go_module pins=("$(go env GOVERSION)" "$(cat "$module/go.mod")") ;;
fake-gcs-server) from=go_module pins=("$(go env GOVERSION)" "$(cat "$module/go.mod")") ;;
azurite) from=npm_package pins=("$(cat "$module/package-lock.json")") ;;
*) echo "tool.sh: unknown tool $name" >&2; exit 2 ;;
esac
tools=${XDG_CACHE_HOME:-$HOME/.cache}/terrafwi/tools
# The folder's name follows the pins, so a changed pin installs afresh.
folder=$tools/$name-$(echo "${pins[*]}" | cksum | cut -d' ' -f1)

conda_forge() {
	if ! command -v micromamba >/dev/null; then
		echo "tool.sh: $name comes from conda-forge (${pins[*]}): install micromamba and put it on the PATH"
		exit 1
	fi
	micromamba create --yes --quiet --root-prefix "$tools/micromamba" --prefix "$folder" \
		--override-channels --channel conda-forge "${pins[@]}"
}

# Unpacked rather than installed, which would start a service and displace Docker's own containerd.
debian() {
	mkdir "$folder"
	if ! (cd "$folder" && apt-get -qq -o APT::Sandbox::User="$(id -un)" download "${pins[@]}"); then
		echo "tool.sh: $name comes from Debian 12 (${pins[*]}): check apt's sources and run apt-get update"
		exit 1
	fi
	dpkg-deb --extract "$folder"/*.deb "$folder"
	rm "$folder"/*.deb
	ln -s usr/bin "$folder/bin"
}

npm_package() {
	cp -R "$module" "$folder"
	(cd "$folder" && npm ci --no-audit --no-fund --no-update-notifier --loglevel error)
	ln -s node_modules/.bin "$folder/bin"
}

# With no flags for the compiler, it shares the libraries that the tests have compiled.
go_module() { go -C "$module" build -ldflags '-s -w' -o "$folder/bin/" tool; }

mkdir -p "$tools"
exec 9>"$tools/$name.lock"
! command -v flock >/dev/null || flock 9
if [ ! -e "$folder/complete" ]; then
	echo "installing $name in $folder" >&2
	rm -rf "$folder"
	$from >&2
	touch "$folder/complete"
fi
echo "$folder/bin"
