#!/usr/bin/env bash
# Build the Dockerfile and a pause image without a container registry, as FOLDER/terrafwi.tar and FOLDER/pause.tar.
#   images.sh [FOLDER]
# Without a folder it only prepares the bases, and compiles nothing.
# The bases are bootstrapped from this machine's Debian sources and cached. They are for tests: do not publish them.
set -euo pipefail
out=${1:+$(realpath "$1")}
here=$(cd "$(dirname "$0")" && pwd)
[ -n "${OWN_MOUNTS:-}" ] || OWN_MOUNTS=1 exec unshare --mount --propagation private "$0" "$out"
cd "$here/../.."

cache=${XDG_CACHE_HOME:-$HOME/.cache}/terrafwi/images
mkdir -p "$cache"
exec 9>"$cache/lock"
flock 9
TMPDIR=$(mktemp -d "${out:-/var/tmp}/terrafwi-images.XXXXXX")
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
		--build-arg VERSION=e2e \
		-v "$goroot:/usr/local/go:ro" -v "$modules:$modules:ro" -v "$compiled:$compiled" "$@" .
}
# A name keeps a stage's layers from being pruned below.
for stage in toolchain runtime; do build --target $stage -t localhost/$stage >/dev/null; done
[ -n "$out" ] || exit 0

go mod download
build -t localhost/terrafwi:e2e

gcc -Os -static -o "$TMPDIR/pause" "$here/pause.c"
c=$(b from scratch)
b copy -q "$c" "$TMPDIR/pause" /pause
b config --entrypoint '["/pause"]' --user 65535:65535 "$c"
b commit -q --rm "$c" localhost/pause:e2e

for image in pause terrafwi; do
	rm -f "$out/$image.tar"
	b push -q "localhost/$image:e2e" "docker-archive:$out/$image.tar:localhost/$image:e2e"
	b rmi "localhost/$image:e2e" >/dev/null
done
b rm --all >/dev/null # what a failed build left
b rmi --prune >/dev/null
