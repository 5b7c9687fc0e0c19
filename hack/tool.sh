#!/usr/bin/env bash
# Put a tool in the user's cache folder, once, and print the folder that holds its programs.
#   tool.sh NAME
# With micromamba on the PATH most come from conda-forge, in seconds. Without it they are compiled, or come from apt.
set -euo pipefail
name=${1:?usage: tool.sh NAME}
module=$(dirname "$0")/tools/$name

# Takes conda-forge's pins if micromamba is here.
conda() { command -v micromamba >/dev/null && from=conda_forge pins=("$@"); }
unavailable() { echo "tool.sh: $name comes only from conda-forge: put micromamba on the PATH" >&2; exit 1; }

case $name in
kube) conda kubernetes-{server,node,client}"==1.34.3" etcd==3.4.16 || from=api_server pins=(k8s.io/kubernetes@v1.34.3 ./cmd/kube-apiserver) ;;
golangci-lint) conda golangci-lint==2.12.2 || from=go_source pins=(github.com/golangci/golangci-lint/v2@v2.12.2 ./cmd/golangci-lint) ;;
actionlint) from=go_source pins=(github.com/rhysd/actionlint@v1.7.12 ./cmd/actionlint) ;;
helm) conda kubernetes-helm==4.2.0 || from=go_source pins=(helm.sh/helm/v4@v4.2.4 ./cmd/helm) ;;
seaweedfs) conda seaweedfs==4.18 || from=go_source pins=(github.com/seaweedfs/seaweedfs@v0.0.0-20261109003541-7506e5f91cd6 ./weed) ;;
coredns) conda coredns==1.8.4 || unavailable ;;
obspy) conda obspy==1.5.1 || unavailable ;;
prometheus) from=promtool pins=(promtool) ;;
chromium) from=debians_chromium pins=(bookworm chromium-headless-shell) ;;
containerd) from=debian pins=(containerd) ;;
controller-gen | kueue | network-policies) from=go_module pins=("$(go env GOVERSION)" "$(cat "$module/go.mod")") ;;
fake-gcs-server) from=go_module pins=("$(go env GOVERSION)" "$(cat "$module/go.mod")") ;;
azurite) from=npm_package pins=("$(cat "$module/package-lock.json")") ;;
*) echo "tool.sh: unknown tool $name" >&2; exit 2 ;;
esac
tools=${XDG_CACHE_HOME:-$HOME/.cache}/terrafwi/tools
# The folder's name follows the pins, so a changed pin installs afresh.
folder=$tools/$name-$(echo "${pins[*]}" | cksum | cut -d' ' -f1)

conda_forge() {
	micromamba create --yes --quiet --root-prefix "$tools/micromamba" --prefix "$folder" \
		--override-channels --channel conda-forge "$@"
}

# Unpacked rather than installed, which would start a service and displace Docker's own containerd.
debian() {
	mkdir "$folder"
	if ! (cd "$folder" && apt-get -qq -o APT::Sandbox::User="$(id -un)" download "$1"); then
		echo "tool.sh: $name needs the package $1: check apt's sources and run apt-get update"
		exit 1
	fi
	dpkg-deb --extract "$folder"/*.deb "$folder"
	rm "$folder"/*.deb
	ln -s usr/bin "$folder/bin"
}

# Before Debian 13 it was part of the server's package.
promtool() {
	if [ -n "$(apt-cache madison promtool)" ]; then debian promtool; else debian prometheus; fi
}

# For Ubuntu, whose own is a snap that cannot read /tmp. Debian's is unpacked with its libraries, and uses their loader.
# Ubuntu denies it a sandbox, and it opens only the tests' own pages.
debians_chromium() {
	local sources=/etc/apt/sources.list.d/debian.sources libraries
	grep -qs "$1" $sources || sources=
	mkdir -p "$folder/bin"
	mmdebstrap --quiet --mode=chrootless --variant=extract --include="$2" "$1" "$folder/root" ${sources:+"$sources"}
	libraries=$(uname -m)-linux-gnu
	patchelf --set-interpreter "$folder/root/lib/$libraries"/ld-linux-* "$folder/root/usr/lib/chromium/$2"
	cat >"$folder/bin/headless-shell" <<-END
	#!/bin/sh
	LD_LIBRARY_PATH="$folder/root/lib/$libraries:$folder/root/usr/lib/$libraries" exec "$folder/root/usr/lib/chromium/$2" --no-sandbox "\$@"
	END
	chmod +x "$folder/bin/headless-shell"
}

npm_package() {
	cp -R "$module" "$folder"
	(cd "$folder" && npm ci --no-audit --no-fund --no-update-notifier --loglevel error)
	ln -s node_modules/.bin "$folder/bin"
}

# With no flags for the compiler, it shares the libraries that the tests have compiled.
go_module() { go -C "$module" build -ldflags '-s -w' -o "$folder/bin/" tool; }

# go_source MODULE@VERSION PACKAGE: built with the module's own go.mod, since `go install` refuses one that replaces modules.
# Kubernetes replaces its libraries by folders that its module lacks. They are published too, as v0.N for v1.N.
go_source() {
	local source
	echo "compiling $1, which may take some minutes"
	mkdir -p "$folder"
	go -C "$folder" mod download "$1"
	source=$(go -C "$folder" list -m -f '{{.Dir}}' "$1")
	sed -E "s|=> \./staging/src/(.*)|=> \1 v0.${1#*@v1.}|" "$source/go.mod" >"$folder/tool.mod"
	cat "$source/go.sum" >"$folder/tool.sum"
	GOWORK=off CGO_ENABLED=0 GOGC=400 go -C "$source" build -mod=mod -modfile "$folder/tool.mod" -buildvcs=false \
		-gcflags 'all=-l -dwarf=false' -ldflags '-s -w' -o "$folder/bin/" "$2"
}

api_server() {
	debian etcd-server
	go_source "$@"
}

mkdir -p "$tools"
exec 9>"$tools/$name.lock"
! command -v flock >/dev/null || flock 9
if [ ! -e "$folder/complete" ]; then
	echo "installing $name in $folder" >&2
	rm -rf "$folder"
	$from "${pins[@]}" >&2
	touch "$folder/complete"
fi
echo "$folder/bin"
