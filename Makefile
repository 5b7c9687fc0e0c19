# Tools are built once, from pinned modules, into the user's cache folder: see hack/tool.sh.
VERSION ?= $(shell sed -n 's/^version: //p' charts/terrafwi/Chart.yaml)
tool = $$(hack/tool.sh $(1))/$(1)

.PHONY: install test test-bare test-wine lint generate e2e e2e-long dist check-release bench bench-operator validation sites levee arm

# Every test that needs no cluster.
test:
	hack/packages.sh test
	hack/test.sh

# The same in a bare Debian, which it keeps and resumes. It needs root.
test-bare:
	hack/packages.sh bare
	hack/bare.sh

# The solver's tests as Windows programs.
test-wine:
	hack/packages.sh wine
	hack/wine.sh

lint:
	hack/packages.sh lint
	go vet ./...
	go vet -tags mpi,e2e,long ./...
	$(call tool,golangci-lint) run --build-tags e2e,long ./...
	$(call tool,golangci-lint) run --build-tags mpi ./solver/... ./cmd/solver/... ./test/solver/... ./internal/kube/launcher
	lint=$(call tool,golangci-lint) && cd hack/tools/kernelgen && $$lint run --config $(CURDIR)/.golangci.yaml ./...
	GOARCH=arm64 go vet ./solver/internal/wave/kernel ./solver/internal/parallel/comm ./solver/internal/parallel/machine
	GOARCH=arm64 GOOS=windows go vet ./internal/format/atomicfile ./internal/format/strictfs ./internal/terminal
	GOARCH=arm64 GOOS=windows go build -o /dev/null ./cmd/solver
	$(call tool,actionlint)
	shellcheck .ci/run hack/*.sh hack/cluster/*.sh
	$(call tool,helm) lint --quiet --strict charts/terrafwi --set image.repository=terrafwi,metrics.alerts=true,metrics.dashboard=true
	for cloud in eks gke aks; do \
		tr -d '<>' <charts/terrafwi/values-$$cloud.yaml | $(call tool,helm) template charts/terrafwi --set image.repository=terrafwi -f - | grep -q 'defaults=.*://' || exit; \
	done
	hack/check-generated.sh

# Deep copies, the CRD, the chart's copy of it, docs/reference/spec.md and the vector kernels.
generate:
	hack/generate.sh
	go generate ./solver/... ./internal/field/layered ./internal/dense

# The image and the chart on a real two-node cluster. It needs root.
e2e:
	hack/packages.sh e2e
	hack/e2e.sh

# The same with real Kueue and enforced NetworkPolicies, an upgrade from the first release, and a campaign of field runs.
e2e-long:
	hack/packages.sh e2e
	LONG=1 hack/e2e.sh

# Build the image, and install the chart on kubectl's current context and the plugin here. See hack/install.sh for IMAGE and VALUES.
install:
	hack/install.sh

dist:
	hack/packages.sh dist
	hack/dist.sh $(VERSION)

# The WGHS survey with a solver from a git URL, and from each release archive that can run here.
check-release:
	hack/packages.sh test dist wine
	hack/check-release.sh

bench:
	go run ./solver/internal/bench

# NEON under emulation: its instructions against AVX2's, and the quick start.
arm:
	hack/packages.sh test
	hack/arm.sh instructions
	hack/arm.sh quickstart

# The experiments, tables and figures of docs/contributing/solver-checks.md. It takes over a core-hour, and resumes.
validation:
	go test -count=1 -timeout 2h ./solver -run diesAway -layerings 100
	go run ./hack/validation

# Five families of made-up sites, or a levee, from records to the tables in docs/method/validation.md. Each resumes.
levee:
	go build -o runs/solver ./cmd/solver
	go run ./hack/sites -levees

sites:
	go build -o runs/solver ./cmd/solver
	go run ./hack/sites $(SITES)

# The operator's memory and idle writes with 1,000 runs.
bench-operator:
	KUBEBUILDER_ASSETS=$$(hack/tool.sh kube) go test -run '^$$' -bench . -benchtime 1x -timeout 20m ./cmd/manager
