#!/usr/bin/env bash
# Write a release of the last commit to dist/: the source, the solver and the plugin for common platforms, the chart and the CRD.
#   dist.sh VERSION [OS/ARCH...]
# IMAGE, if set, is the repository that the chart takes its image from by default.
set -euo pipefail
cd "$(dirname "$0")/.."
version=${1:?usage: dist.sh VERSION [OS/ARCH...]}
platforms=("${@:2}")
[ $# -gt 1 ] || platforms=(linux/{amd64,arm64} darwin/{amd64,arm64} windows/amd64)
dist=${DIST:-$PWD/dist}
name=terrafwi-$version
helm=$(hack/tool.sh helm)/helm
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

mkdir -p "$dist"
git archive --prefix "$name/" -o "$dist/$name-source.tar.gz" HEAD
tar -xf "$dist/$name-source.tar.gz" -C "$work"
cd "$work/$name"
for platform in "${platforms[@]}"; do
	folder=$name-${platform/\//-}
	mkdir -p "$work/$folder/config"
	CGO_ENABLED=${CGO_ENABLED:-0} GOOS=${platform%/*} GOARCH=${platform#*/} go build -tags disable_grpc_modules -o "$work/$folder/" \
		-ldflags "-s -w -X github.com/terrafwi/terrafwi/internal/version.stamp=$version" ./cmd/solver ./cmd/kubectl-inversion
	cp -r README.md docs "$work/$folder"
	cp -r config/samples "$work/$folder/config"
	if [ "${platform%/*}" = windows ]; then
		(cd "$work" && zip -qr "$folder.zip" "$folder" && mv "$folder.zip" "$dist")
	else
		tar -czf "$dist/$folder.tar.gz" -C "$work" "$folder"
	fi
done
[ -z "${IMAGE:-}" ] || sed -i "s|^  repository: .*|  repository: $IMAGE|" charts/terrafwi/values.yaml
"$helm" package charts/terrafwi --version "$version" --app-version "$version" --destination "$dist" >/dev/null
cp charts/terrafwi/files/crd.yaml "$dist/$name-crd.yaml"
cd "$dist"
sha256sum "$name"[-.]* | tee SHA256SUMS
