#!/usr/bin/env bash
# Write the files that follow from the API types: deep copies, the CRD, the chart's copy of it, the solver's schema and docs/reference/spec.md.
set -euo pipefail
cd "$(dirname "$0")/.."
"$(hack/tool.sh controller-gen)/controller-gen" object crd:allowDangerousTypes=true paths=./api/... output:crd:dir=config/crd
go run ./hack/specgen
