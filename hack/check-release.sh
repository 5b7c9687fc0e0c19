#!/usr/bin/env bash
# Check that the last commit works away from this checkout. The solver must image the WGHS survey when it is installed from
# a git URL, when it is built from the source archive, and from each archive that can run here, with QEMU and Wine too.
set -euo pipefail
cd "$(dirname "$0")/.."
survey=$(realpath "${TERRAFWI_FIELDDATA:?name the folder of real records, as CONTRIBUTING.md describes}/survey_wghs")
wine=$PWD/hack/wine.sh module=$(go list -m) commit=$(git rev-parse HEAD) version=0.0.0-check
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# image NAME PATTERN SOLVER...: Vs30 must be within a tenth of 258 m/s, which the survey's published dispersion curve suggests.
image() {
	local TIMEFORMAT="$1 took %0R s"
	mkdir "$work/$1" && cd "$work/$1" && cp -r "$survey" wghs
	time "${@:3}" run "$2" --geophone 4.5 >log 2>&1 || { cat log; exit 1; }
	test -s runs/wghs/report.html
	jq -ec '{phase, grade: .verdict.grade, vs30: .ground.vs30} | ., (.phase == "Succeeded" and (.vs30.value / 258 - 1 | fabs) <= 0.1)' runs/wghs/status.json
}

git clone -q "file://$PWD" "$work/clone"
DIST=$work/dist hack/dist.sh $version >/dev/null
cd "$work"
(cd dist && sha256sum --quiet -c SHA256SUMS)
for archive in dist/*.tar.gz; do tar -xf "$archive"; done
unzip -q dist/*.zip
unpacked=$work/terrafwi-$version

# Go fetches the module as it would a published one, but git leads it to the clone.
GOBIN=$work/installed GOPRIVATE=$module GIT_ALLOW_PROTOCOL=file \
	GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0="url.file://$work/clone.insteadOf" GIT_CONFIG_VALUE_0="https://$module" go install "$module/cmd/solver@$commit"
image git wghs "$work/installed/solver"
GOBIN=$work/built go -C "$unpacked" install ./cmd/solver
image source wghs "$work/built/solver"

check_archive() { # platform ending [emulator...]
	for program in solver kubectl-inversion; do "${@:3}" "$unpacked-$1/$program$2" --version | grep -F $version; done
	"${@:3}" "$unpacked-$1/solver$2" plan "$unpacked-$1/config/samples/quickstart.yaml" >/dev/null
	image "$1" 'wghs/*.dat' "${@:3}" "$unpacked-$1/solver$2"
}
native=$(go env GOOS)-$(go env GOARCH)
check_archive "$native" ""
if [ "$native" = linux-amd64 ]; then
	check_archive windows-amd64 .exe "$wine" wine
	check_archive linux-arm64 "" qemu-aarch64
fi
