#!/usr/bin/env bash
# Write the files that follow from the API types: deep copies, the CRD, the chart's copy of it, and docs/spec.md.
set -euo pipefail
cd "$(dirname "$0")/.."
"$(hack/tool.sh controller-gen)/controller-gen" object crd:allowDangerousTypes=true paths=./api/... output:crd:dir=config/crd
mkdir -p charts/terrafwi/files
cp config/crd/terrafwi.io_inversionruns.yaml charts/terrafwi/files/crd.yaml
go run ./hack/specgen
