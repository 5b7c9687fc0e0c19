# One image holds the operator (manager), the pods' entry point (launcher) and the MPI solver.
# Both bases must be the same Debian release, since the solver links to its Open MPI.
ARG GO_BASE=docker.io/library/golang:1.26-bookworm
ARG BASE=docker.io/library/debian:bookworm-slim

# The compiler runs on the builder's own architecture. For another, it needs only Open MPI's headers and its one library.
FROM --platform=$BUILDPLATFORM ${GO_BASE} AS toolchain
ARG TARGETARCH
RUN set -e; \
    if [ -z "$TARGETARCH" ] || [ "$TARGETARCH" = "$(dpkg --print-architecture)" ]; then \
      apt-get update; apt-get install -y --no-install-recommends libopenmpi-dev pkg-config; exit; \
    fi; \
    dpkg --add-architecture "$TARGETARCH"; apt-get update; \
    apt-get install -y --no-install-recommends "crossbuild-essential-$TARGETARCH" "pkgconf:$TARGETARCH"; \
    cd /tmp; apt-get download "libopenmpi-dev:$TARGETARCH" "libopenmpi3:$TARGETARCH"; \
    for package in *.deb; do dpkg -x "$package" /; done; \
    target=$(dpkg-architecture -a"$TARGETARCH" -qDEB_HOST_GNU_TYPE); \
    go env -w GOARCH="$TARGETARCH" CGO_ENABLED=1 CC="$target-gcc" PKG_CONFIG="$target-pkg-config" CGO_LDFLAGS=-Wl,--allow-shlib-undefined

FROM ${BASE} AS runtime
RUN apt-get update \
 && apt-get install -y --no-install-recommends openmpi-bin ca-certificates \
 && rm -rf /var/lib/apt/lists/*

FROM toolchain AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG VERSION
# The second tag leaves out parts of gRPC that Google's storage client would bring in unused.
RUN go build -tags mpi,disable_grpc_modules -o /out/ \
    -ldflags "-s -w -X github.com/terrafwi/terrafwi/internal/version.stamp=${VERSION}" \
    ./cmd/launcher ./cmd/manager ./cmd/solver

FROM runtime
COPY --from=build /out/ /usr/local/bin/
# The solver uses no devices. Open MPI's search for them slows every start, and calls on X displays.
ENV HWLOC_PLUGINS_BLACKLIST=hwloc_gl,hwloc_opencl,hwloc_pci HWLOC_COMPONENTS=-linux:pci,-linux:io
USER 65532:65532
CMD ["solver", "--help"]
