#!/usr/bin/env bash
# Start a two-node cluster, run test/e2e on it and remove it all. Arguments go to `go test`.
# With LONG=1 the cluster also has Kueue, enforced NetworkPolicies and the first release's image, and more tests run.
set -euo pipefail
cd "$(dirname "$0")/.."
[ "$(id -u)" = 0 ] || { echo "e2e.sh: the test cluster needs root" >&2; exit 1; }
work=$(mktemp -d /var/tmp/terrafwi-e2e.XXXXXX)
export STATE=$work/cluster
cluster=$PWD/hack/cluster/cluster.sh
trap '"$cluster" down; rm -rf --one-file-system "$work"' EXIT

hack/cluster/images.sh
hack/cluster/images.sh pause "$work/pause.tar"
"$cluster" up "$work" || { tail -n 20 "$STATE"/log/*; exit 1; }
tags=e2e
if [ -n "${LONG:-}" ]; then
	tags=e2e,long
	export RELEASE=$work/release
	mkdir "$RELEASE"
	git archive 9964141 | tar -x -C "$RELEASE"
	"$RELEASE/hack/cluster/images.sh" "$RELEASE"
	"$cluster" load "$RELEASE/terrafwi.tar"
	for node in node1 node2; do "$cluster" on $node ctr -n k8s.io images tag localhost/terrafwi:{e2e,released} >/dev/null; done
	hack/cluster/addons.sh || { tail -n 20 "$STATE"/log/{kueue,policies}*; exit 1; }
fi
TERRAFWI_SEAWEEDFS=$(hack/tool.sh seaweedfs) "$cluster" run go test -tags $tags -count=1 -timeout 90m -v ./test/e2e "$@"
