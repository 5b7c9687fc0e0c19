#!/usr/bin/env bash
# Check the NEON kernels under qemu-user, on any processor.
#   arm.sh kernels|instructions|quickstart
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# instructions EMULATOR BINARY BENCHMARK: those that the kernels execute in one solve.
# The emulator lists a block's instructions just before it first runs it, and then logs each run.
instructions() {
	local ranges
	ranges=$(go tool nm -size "$2" | awk '$4 ~ /kernel\.(stress|advance)Order.*abi0/ { printf "%s0x%s+%s", comma, $1, $2; comma = "," }')
	"$1" -cpu max -d op,exec,nochain -dfilter "$ranges" "$2" -test.run '^$' -test.bench "$3" -test.benchtime 1x 2>&1 >/dev/null |
		awk '$1 == "----" { listed++ } $1 == "Trace" { if (listed) size[$3] = listed; listed = 0; total += size[$3] } END { printf "%d", total }'
}

case ${1:-} in
kernels)
	GOARCH=arm64 go test -count=1 -exec qemu-aarch64 -run VectorKernels ./solver/internal/wave
	;;
instructions)
	for architecture in amd64 arm64; do GOARCH=$architecture go test -c -o "$work/$architecture" ./solver/internal/wave; done
	for order in 2 4; do
		avx2=$(instructions qemu-x86_64 "$work/amd64" "Small/order$order/avx2")
		neon=$(instructions qemu-aarch64 "$work/arm64" "Small/order$order/neon")
		echo "order $order: NEON takes $((100 * neon / avx2)) % of AVX2's instructions ($neon and $avx2)"
	done
	;;
quickstart)
	GOARCH=arm64 go build -o "$work/solver" ./cmd/solver
	qemu-aarch64 "$work/solver" run config/samples/quickstart.yaml --kernels neon --out "$work/run"
	jq -e '.misfit <= 1e-3 * .initialMisfit and .modelError.mu <= 0.1 and .modelError.lambda <= 0.2' "$work/run/status.json"
	;;
*)
	sed -n 3p "$0" >&2
	exit 2
	;;
esac
