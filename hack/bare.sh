#!/usr/bin/env bash
# Run `make test`, or another command, on the last commit in a bare Debian that has only Go, git and make. It needs root.
#   bare.sh [COMMAND...]
# The root is kept in $BARE, so a second run resumes. Remove that folder to start from nothing again.
# SUITE names another release than this machine's, such as trixie.
# Only this machine's Go and its ways to the network are taken over: apt's sources, proxies, name servers and authorities.
set -euo pipefail
cd "$(dirname "$0")/.."
[ "$(id -u)" = 0 ] || { echo "bare.sh: a chroot needs root" >&2; exit 1; }
[ -n "${OWN_MOUNTS:-}" ] || OWN_MOUNTS=1 exec unshare --mount --pid --fork --kill-child --mount-proc hack/bare.sh "$@"
root=${BARE:-/var/tmp/terrafwi-bare}
[ $# != 0 ] || set -- make test

if [ ! -e "$root" ]; then
	# shellcheck source=/dev/null
	read -r system suite < <(. /etc/os-release && echo "$ID $VERSION_CODENAME")
	sources=/etc/apt/sources.list.d/$system.sources
	[ -e "$sources" ] || sources=/etc/apt/sources.list
	rm -rf --one-file-system "$root.new"
	copy=$(mktemp -d)/${sources##*/} # its ending tells its format
	sed "s/$suite/${SUITE:-$suite}/g" "$sources" >"$copy"
	mmdebstrap --quiet --variant=apt --include=git,make,ca-certificates --dpkgopt=force-unsafe-io \
		--aptopt="$(apt-config dump Acquire::{http,https,Check-Date,Check-Valid-Until})" "${SUITE:-$suite}" "$root.new" "$copy"
	rm -r "${copy%/*}"
	cp -r /usr/local/share/ca-certificates "$root.new/usr/local/share"
	chroot "$root.new" update-ca-certificates >/dev/null
	printf '127.0.0.1 localhost %s\n' "$(uname -n)" >"$root.new/etc/hosts"
	git init -q "$root.new/root/terrafwi"
	mv "$root.new" "$root"
fi
git -C "$root/root/terrafwi" fetch -q "$PWD" HEAD
git -C "$root/root/terrafwi" checkout -q --force FETCH_HEAD

lend() { mkdir -p "$root$2" && mount --bind -o ro "$1" "$root$2"; }
lend "$(go env GOROOT)" /usr/local/go
mount -t proc none "$root/proc"
for folder in /dev /sys; do mount --rbind $folder "$root$folder"; done
settings=(HOME=/root PATH=/usr/local/go/bin:/root/go/bin:/usr/sbin:/usr/bin:/sbin:/bin
	"GOPROXY=$(go env GOPROXY)" "GOSUMDB=$(go env GOSUMDB)" NODE_EXTRA_CA_CERTS=/etc/ssl/certs/ca-certificates.crt)
! command -v npm >/dev/null || settings+=("npm_config_registry=$(npm config get registry)")
for name in {http,https,no}_proxy {HTTP,HTTPS,NO}_PROXY; do
	[ -z "${!name:-}" ] || settings+=("$name=${!name}")
done
for name in TERRAFWI_FIELDDATA TERRAFWI_SURVEYS; do
	[ -n "${!name:-}" ] || continue
	lend "${!name}" "/mnt/$name"
	settings+=("$name=/mnt/$name")
done
chroot "$root" env -i -C /root/terrafwi "${settings[@]}" "$@"
