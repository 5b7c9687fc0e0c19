#!/usr/bin/env bash
# Run every test that needs no cluster, with a real API server, real object stores and real MPI.
# Nothing is cached, since Go cannot see what the tests that run the solver depend on.
set -euo pipefail
cd "$(dirname "$0")/.."
for tool in KUBEBUILDER_ASSETS=kube TERRAFWI_{SEAWEEDFS=seaweedfs,PROMETHEUS=prometheus,FAKE_GCS=fake-gcs-server,AZURITE=azurite}; do
	folder=$(hack/tool.sh "${tool#*=}")
	export "${tool%=*}=$folder"
done
if grep -qsi ubuntu /etc/os-release; then PATH=$(hack/tool.sh chromium):$PATH; fi

# What this system cannot have is left out, and named at the end. With ALL_TESTS set nothing is, and those tests fail.
skip='^$' omit='^$' notes=()
[ -n "${TERRAFWI_FIELDDATA:-}" ] || notes+=("the tests of real records: see TERRAFWI_FIELDDATA in CONTRIBUTING.md")
if [ -z "${ALL_TESTS:-}" ]; then
	if ! command -v micromamba >/dev/null; then
		skip+='|(?i)obspy' notes+=("the comparisons with ObsPy, which only conda-forge has: they need micromamba on the PATH")
	fi
	if ! /usr/bin/python3 -c 'import segyio' 2>/dev/null && ! python3 -c 'import segyio' 2>/dev/null; then
		skip+='|segyio' notes+=("the comparison with segyio, which this system does not package")
	fi
	if ! command -v orted >/dev/null; then
		skip+='|useNoNetworkOnOneHost' omit=/launcher$ notes+=("the launcher's tests and one of MPI's transports: they need the image's Open MPI 4")
	fi
fi
gotest() { go test -count=1 -timeout 30m -skip "$skip" "$@"; }

# These start goroutines of their own, and are tested under the race detector.
concurrent=$(go list ./controllers ./internal/kube/... ./solver/internal/{optimize,parallel/...,wave/schedule})
mapfile -t raced < <(grep -v "$omit" <<<"$concurrent")
mapfile -t others < <(go list ./test/solver ./... | grep -vxF "$concurrent")
gotest "${others[@]}" # the longest is first, so that the rest run beside it
gotest -race "${raced[@]}"
gotest -race -run 'Blocks|keepsToWhatIsKnown|TestRun_' -skip 'EachFileOperation/(new|finished)' ./solver/internal/wave ./internal/layers ./internal/cli
gotest -tags mpi -run Ranks ./solver/internal/... ./test/solver
[[ ./internal/kube/launcher =~ $omit ]] || gotest -tags mpi -run Ranks_ ./internal/kube/launcher
hack/arm.sh kernels
for note in "${notes[@]}"; do echo "Skipped $note."; done
