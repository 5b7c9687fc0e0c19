#!/usr/bin/env bash
# Install the Debian packages that a make target needs and this machine lacks.
#   packages.sh [test] [lint] [e2e] [dist] [wine] [bare]
set -euo pipefail
mpi=(gcc libc6-dev pkg-config libopenmpi-dev openmpi-bin)
browser=(chromium)
! grep -qsi ubuntu /etc/os-release || browser=(mmdebstrap debian-archive-keyring patchelf fonts-dejavu-core) # for hack/tool.sh chromium
wanted=()
for target in "${@:-}"; do
	case $target in
	test) wanted+=("${mpi[@]}" git jq procps python3-segyio python3-numpy python3-vtk9 "${browser[@]}" qemu-user gdal-bin poppler-utils) ;;
	lint) wanted+=("${mpi[@]}" git shellcheck) ;;
	e2e) wanted+=(gcc libc6-dev buildah mmdebstrap runc containernetworking-plugins nftables iptables jq iproute2 openssl procps) ;;
	dist) wanted+=(git zip unzip) ;;
	wine) wanted+=(wine wine64 binutils-mingw-w64-x86-64) ;;
	bare) wanted+=(git mmdebstrap) ;;
	*) sed -n 3p "$0" >&2; exit 2 ;;
	esac
	# Azurite needs Node.js. Debian's npm would displace one from elsewhere.
	[ "$target" != test ] || command -v npm >/dev/null || wanted+=(npm)
done

if ! command -v apt-get >/dev/null; then
	echo "packages.sh: no apt-get here; see that you have the equivalents of: ${wanted[*]}" >&2
	exit
fi
exec 9<"$0"
flock 9 # wait for an installation that is under way
missing() {
	for package in $(printf '%s\n' "${wanted[@]}" | sort -u); do
		[ "$package" != python3-segyio ] || [ -n "$(apt-cache madison "$package")" ] || continue # Debian 13 lacks it
		[ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || echo "$package"
	done
}
[ -n "$(missing)" ] || exit 0

apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
[ "$(id -u)" = 0 ] || apt=(sudo "${apt[@]}")
"${apt[@]}" update
mapfile -t packages < <(missing)
echo "installing ${packages[*]}" >&2
"${apt[@]}" install --no-install-recommends "${packages[@]}" >/dev/null
