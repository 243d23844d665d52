GOLANGCI_LINT ?= $(or $(shell command -v golangci-lint),$(shell go env GOPATH)/bin/golangci-lint)

VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null)
BINARY ?= bin/ndnlab
PREFIX ?= /usr/local
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64

.PHONY: build papers papers-docker test-papers install dist test-dist test test-slow test-race test-netem test-swarm test-release bench pgo lint schema demo clean

# The binary is also the whole router image, so it must be static. The tests, and what they
# build, use the same flags, so that each package is compiled once. The linker drops DWARF anyway.
CGO = 0
GO = CGO_ENABLED=$(CGO) GOFLAGS="$$(go env GOFLAGS) -trimpath -gcflags=all=-dwarf=false" go

build:
	$(GO) build -ldflags '-s -w -X ndnlab/orchestrator/internal/release.stamped=$(VERSION)' -o $(BINARY) ./orchestrator/cmd/ndnlab

# After `make`, `sudo make install` needs no Go: root's PATH often lacks it.
install: $(if $(shell command -v go),build)
	install -d "$(DESTDIR)$(PREFIX)"/bin "$(DESTDIR)$(PREFIX)"/share/bash-completion/completions
	install -m 755 $(BINARY) "$(DESTDIR)$(PREFIX)"/bin/ndnlab
	$(BINARY) completion bash >"$(DESTDIR)$(PREFIX)"/share/bash-completion/completions/ndnlab

dist:
	scripts/dist $(or $(VERSION),devel) $(PLATFORMS)

test-dist:
	scripts/test-dist

# The log is verbose so that skips can be listed; only results and failures are shown.
# Vet is left to `make lint`.
test test-slow test-race: SHELL := bash
TEST = set -o pipefail; $(GO) test -v -vet=off -timeout 20m
SUMMARISE = 2>&1 | awk '$(SUMMARISE_TESTS)'

# The tests' heaps are small, so collecting less often saves a fifth of their time.
test: export GOGC ?= 400
test:
	@$(TEST) -skip '^TestSlow' ./... $(SUMMARISE)

# One package at a time: the tests on real links keep real time and need the cores.
test-slow:
	@$(TEST) -p 1 -run '^TestSlow' $(SLOW_PACKAGES) $(SUMMARISE)

SLOW_PACKAGES = $(sort $(dir $(shell grep -rl --include '*_test.go' '^func TestSlow' .)))

# The detector needs cgo. A test that needs a static router builds one without it.
test-race: CGO = 1
test-race:
	@$(TEST) -race -skip '^TestSlow' $(CONCURRENT_PACKAGES) $(SUMMARISE)
	@$(TEST) -race -p 1 -run '^TestSlow' -skip '$(BULK_TESTS)' ./orchestrator/internal/{backend,engine}/... $(SUMMARISE)

# These repeat other tests' paths, only larger or as another user.
BULK_TESTS := Icarus|LabOf250|LargestGrid|AllWithoutRoot

CONCURRENT_PACKAGES := \
	$(patsubst %,ndnlab/analysis/%/...,report results) \
	$(patsubst %,ndnlab/orchestrator/internal/%/...,backend catalogue engine experiment lab link rpc) \
	$(patsubst %,ndnlab/router-image/%/...,daemon internal/ndnd)

SUMMARISE_TESTS := \
	/^=== RUN +[^\/]*$$/ { held = "" } \
	/^=== / { test = $$3 } \
	/^    [^ ]+\.go:[0-9]+: / { said[test] = substr($$0, index($$0, ": ")) } \
	/^=== |^PASS$$|^testing: warning: no tests|^\?|^ok.*no tests to run/ { next } \
	/^ *--- PASS/ { passed++; next } \
	/^ *--- SKIP/ { skipped++; skips = skips "skipped " $$3 said[$$3] "\n"; next } \
	/^ *--- FAIL/ { failed++ } \
	/^ok/ { held = "" } \
	/^ *--- FAIL|^FAIL|^ok/ { printf "%s%s\n", held, $$0; held = ""; fflush(); next } \
	{ held = held $$0 "\n" } \
	END { printf "%s%s%d passed, %d failed, %d skipped\n", held, skips, passed, failed, skipped }

test-netem:
	scripts/test-netem

# Starts three Docker daemons of its own, as root. `go run ./scripts/swarm` does so by hand.
test-swarm: build
	$(GO) test -tags swarm -count 1 -v ./scripts/swarm/e2e -ndnlab $(abspath $(BINARY))

# Builds the last release from the git history, and holds this tree to what that promised.
# Deliberate corrections of its results are listed in scripts/testenv/corrections.go.
test-release: build
	$(GO) test -tags release -count 1 -v ./scripts/release -ndnlab $(abspath $(BINARY))

# See docs/performance.md for ROWS and the peers.
bench: build
	@go run ./scripts/bench -ndnlab $(BINARY) -rows '$(ROWS)' $(BENCHFLAGS)

# The compiler optimises ndnlab by this profile. Take it anew after a change to the simulator's hot path.
pgo:
	$(GO) test -run '^$$' -bench Grid -benchtime 5x -o /dev/null -cpuprofile orchestrator/cmd/ndnlab/default.pgo ./orchestrator/internal/engine/sim

# Results are kept, so that a second call continues; after a rebuild, remove results-papers.
papers: build
	go run ./analysis/papers -ndnlab $(BINARY)

papers-docker: build
	go run ./analysis/papers -ndnlab $(BINARY) -docker

# It downloads nothing. Without ../shared, it skips the scenarios whose data sets it cannot find.
test-papers: build
	out=$$(mktemp -d) && trap 'rm -rf "$$out"' EXIT && \
	NDNLAB_OFFLINE=1 NDNLAB_DATA="../shared/data:$$NDNLAB_DATA" $(GO) run ./analysis/papers -ndnlab $(BINARY) \
		-short $(if $(wildcard ../shared),,-skip-missing) -out "$$out" -docs "$$out/docs"

lint:
	$(GOLANGCI_LINT) run --allow-serial-runners ./...

schema:
	go test ./orchestrator/internal/schema -update

demo: build
	@mkdir -p results-demo
	bin/ndnlab run demo --clock auto --out "$$(mktemp -d "results-demo/$$(date +%Y%m%d-%H%M%S)-XXXXXX")"

clean:
	rm -rf bin dist
