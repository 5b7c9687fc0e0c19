#!/usr/bin/env bash
# Build the image, start a two-node cluster, run test/e2e on it and remove it all. Arguments go to `go test`.
set -euo pipefail
cd "$(dirname "$0")/.."
[ "$(id -u)" = 0 ] || { echo "e2e.sh: the test cluster needs root" >&2; exit 1; }
work=$(mktemp -d /var/tmp/terrafwi-e2e.XXXXXX)
export STATE=$work/cluster
cluster=$PWD/hack/cluster/cluster.sh
trap '"$cluster" down; rm -rf --one-file-system "$work"' EXIT

hack/cluster/images.sh "$work"
"$cluster" up "$work" || { tail -n 20 "$STATE"/log/*; exit 1; }
"$cluster" load "$work/terrafwi.tar"
"$cluster" run go test -tags e2e -count=1 -timeout 30m -v ./test/e2e "$@"
