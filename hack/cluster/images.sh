#!/usr/bin/env bash
# Buildah without a container registry, which hack/install.sh takes as its BUILDER.
#   images.sh [build ARGUMENTS... | push IMAGE DESTINATION | pause ARCHIVE]
# Without arguments it only prepares the bases, which needs the network. `pause` writes the image that every pod starts with.
# The bases are bootstrapped from this machine's Debian sources and cached. They are for tests: do not publish them.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
[ -n "${OWN_MOUNTS:-}" ] || OWN_MOUNTS=1 exec unshare --mount --propagation private "$0" "$@"
cd "$here/../.."

cache=${XDG_CACHE_HOME:-$HOME/.cache}/terrafwi/images
mkdir -p "$cache"
exec 9>"$cache/lock"
flock 9
TMPDIR=$(mktemp -d "/var/tmp/terrafwi-images.XXXXXX")
export TMPDIR
chmod 755 "$TMPDIR"
trap 'rm -rf "$TMPDIR"' EXIT

b() { buildah --root "$cache/store" --runroot "$cache/run" --storage-driver overlay "$@"; }
have() { b inspect --type image "$1" >/dev/null 2>&1; }

if ! have localhost/base; then
	sources=/etc/apt/sources.list.d/debian.sources
	grep -qs bookworm $sources || sources=
	mmdebstrap --quiet --variant=apt --dpkgopt=force-unsafe-io \
		--dpkgopt='path-exclude=/usr/share/doc/*' --dpkgopt='path-exclude=/usr/share/man/*' \
		bookworm "$TMPDIR/base.tar" ${sources:+"$sources"}
fi
mount -t tmpfs none /var/lib # buildah keeps a cache there whatever --root says
if ! have localhost/base; then
	c=$(b from scratch)
	b add -q "$c" "$TMPDIR/base.tar" /
	b config --env PATH=/usr/local/go/bin:/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin "$c"
	b commit -q --rm "$c" localhost/base
fi

# The Go base borrows this machine's toolchain and caches. At the same paths and flags, what is compiled here is reused there.
goroot=$(go env GOROOT) modules=$(go env GOMODCACHE) compiled=$(go env GOCACHE) flags=$(go env GOFLAGS)
gobase=localhost/gobase:$(echo "$modules $compiled $flags" | cksum | cut -d' ' -f1)
if ! have "$gobase"; then
	c=$(b from localhost/base)
	b run --isolation chroot "$c" sh -c 'apt-get update -qq && apt-get install -qq --no-install-recommends gcc libc6-dev' >/dev/null
	b config --env "GOMODCACHE=$modules" --env "GOCACHE=$compiled" --env "GOFLAGS=$flags" --env GOPROXY=off "$c"
	b commit -q --rm "$c" "$gobase"
fi

build() {
	b bud --isolation chroot --layers --pull-never --build-arg BASE=localhost/base --build-arg "GO_BASE=$gobase" \
		-v "$goroot:/usr/local/go:ro" -v "$modules:$modules:ro" -v "$compiled:$compiled" "$@"
}

push() {
	b push -q "$1" "$2"
	b rmi "$1" >/dev/null
	b rm --all >/dev/null # what a failed build left
	b rmi --prune >/dev/null
}

case ${1:-} in
"")
	# A name keeps a stage's layers from being pruned.
	for stage in toolchain runtime; do build --target $stage -t localhost/$stage . >/dev/null; done
	go mod download ;;
build | push) "$@" ;;
pause)
	gcc -Os -static -o "$TMPDIR/pause" "$here/pause.c"
	c=$(b from scratch)
	b copy -q "$c" "$TMPDIR/pause" /pause
	b config --entrypoint '["/pause"]' --user 65535:65535 "$c"
	b commit -q --rm "$c" localhost/pause:e2e
	push localhost/pause:e2e "docker-archive:$2:localhost/pause:e2e" ;;
*) sed -n 3p "$here/images.sh" >&2; exit 2 ;;
esac
