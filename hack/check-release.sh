#!/usr/bin/env bash
# Check that the last commit works away from this checkout: the quick start must meet its targets
# when built from a clone, when built from the source archive, and from the binary archive.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

quickstart() { # folder solver...
	echo "the quick start in ${1#"$work"/}"
	cd "$1"
	"${@:2}" run config/samples/quickstart.yaml --out result >log 2>&1 || { cat log; exit 1; }
	jq -ec '{phase, fall: (.misfit / .initialMisfit), modelError}
		| ., (.phase == "Succeeded" and .fall <= 1e-3 and .modelError.mu <= 0.1 and .modelError.lambda <= 0.2)' result/status.json
}

version=0.0.0-check platform=$(go env GOOS)/$(go env GOARCH)
git clone -q "file://$PWD" "$work/clone"
# With cgo as it is here, what has been compiled already is reused.
CGO_ENABLED=$(go env CGO_ENABLED) DIST=$work/dist hack/dist.sh $version "$platform" >/dev/null
(cd "$work/dist" && sha256sum --quiet -c SHA256SUMS)
for archive in "$work"/dist/*.tar.gz; do tar -xf "$archive" -C "$work"; done

quickstart "$work/clone" go run ./cmd/solver
quickstart "$work/terrafwi-$version" go run ./cmd/solver
quickstart "$work/terrafwi-$version-${platform/\//-}" ./solver
./solver --version | grep -F $version
./kubectl-inversion --version | grep -F $version
