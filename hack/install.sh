#!/usr/bin/env bash
# Build the image, bring it to the cluster of kubectl's current context, and install or upgrade the chart and the plugin.
#   install.sh [HELM FLAGS...]
# On kind and minikube the image goes straight to the nodes. Any other cluster needs one of the first two of these:
#   IMAGE          a repository to push to, from which the nodes can pull
#   LOAD           a command that gives the nodes the archive that is named after it, such as "k3d image import"
#   VALUES         a file of the chart's values. Those of an earlier installation are kept.
#   ARCHITECTURES  such as "amd64 arm64". Default: those of the nodes.
#   BUILDER        docker, podman or buildah. Default: the first that works.
#   TAG            Default: the chart's version and the time, so that the operator is replaced.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
fail() { echo "install.sh: $*" >&2; exit 1; }

[ -z "${VALUES:-}" ] || set -- --values "$VALUES" "$@"
version=$(sed -n 's/^appVersion: //p' "$root/charts/terrafwi/Chart.yaml")
repository=${IMAGE:-localhost/terrafwi} tag=${TAG:-$version-$(date -u +%Y%m%d%H%M%S)}
[[ ${repository##*/} != *[:@]* ]] || fail "give IMAGE without a tag, and any tag as TAG"
image=$repository:$tag
context=$(kubectl config current-context) || fail "this needs kubectl, with a current context"
kubernetes=$(kubectl get --raw /version | sed -n 's/.*"gitVersion": *"\([^"]*\)".*/\1/p') ||
	fail "the cluster of the context $context does not answer"

if [ -n "${LOAD:-}" ]; then
	read -ra load <<<"$LOAD"
elif [ -n "${IMAGE:-}" ]; then
	load=()
elif [[ $context == kind-* ]]; then
	load=(kind load image-archive --name "${context#kind-}")
elif [[ $(kubectl config view --minify) == *minikube.sigs.k8s.io* ]]; then
	load=(minikube --profile "$context" image load)
else
	fail "$context is neither kind nor minikube: name a repository that its nodes can pull from, as in make install IMAGE=REGISTRY/terrafwi"
fi
[ -z "${load[0]:-}" ] || command -v "${load[0]}" >/dev/null || fail "${load[0]} is not on the PATH"

for candidate in docker podman buildah; do
	if [ -z "${BUILDER:-}" ] && $candidate info >/dev/null 2>&1; then BUILDER=$candidate; fi
done
[ -n "${BUILDER:-}" ] || fail "this needs a running Docker, or podman or buildah"

# A cluster that has no nodes yet, or does not show them, most likely gets amd64.
ARCHITECTURES=${ARCHITECTURES:-$(kubectl get nodes -o 'jsonpath={.items[*].status.nodeInfo.architecture}' || true)}
architectures=$(tr -s ', ' '\n' <<<"${ARCHITECTURES:-amd64}" | sort -u | paste -sd, -)
platforms=linux/${architectures//,/,linux/}

helm=$(command -v helm) || helm=$("$root/hack/tool.sh" helm)/helm
release=(terrafwi "$root/charts/terrafwi" --namespace terrafwi
	--set-string "image.repository=$repository,image.tag=$tag" --set "image.architectures={$architectures}" "$@")
"$helm" template --kube-version "$kubernetes" "${release[@]}" >/dev/null # bad values, or too old a cluster, should not wait for the build

echo "building $image with ${BUILDER##*/}, for the context $context"
build=(build --build-arg "VERSION=$version")
if [ -n "${load[0]:-}" ]; then
	work=$(mktemp -d)
	trap 'rm -rf "$work"' EXIT
	"$BUILDER" "${build[@]}" --tag "$image" "$root"
	if [ "$BUILDER" = docker ]; then
		docker save --output "$work/image.tar" "$image"
	else
		"$BUILDER" push "$image" "docker-archive:$work/image.tar:$image"
	fi
	"${load[@]}" "$work/image.tar"
elif [ "$BUILDER" = docker ]; then
	docker buildx "${build[@]}" --platform "$platforms" --tag "$image" --push "$root"
else
	"$BUILDER" "${build[@]}" --platform "$platforms" --manifest "$image" "$root"
	"$BUILDER" manifest push --all --rm "$image" "docker://$image"
fi

# The context is named, since the user may have changed it during the build.
"$helm" upgrade --install --kube-context "$context" --create-namespace --reset-then-reuse-values --wait "${release[@]}"
! command -v go >/dev/null || go -C "$root" install ./cmd/kubectl-inversion
command -v kubectl-inversion >/dev/null || echo "For kubectl inversion, put the folder of kubectl-inversion on the PATH. Go installs it in ~/go/bin."
