GOLANGCI_LINT ?= $(or $(shell command -v golangci-lint),$(shell go env GOPATH)/bin/golangci-lint)

VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null)
BINARY ?= bin/ndnlab
PREFIX ?= /usr/local
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64

.PHONY: build papers papers-docker test-papers install dist test-dist test test-netem test-swarm test-release bench lint schema demo clean

# The binary is also the whole router image, so it must be static.
build:
	CGO_ENABLED=0 go build -trimpath -ldflags '-s -w -X ndnlab/orchestrator/internal/release.stamped=$(VERSION)' -o $(BINARY) ./orchestrator/cmd/ndnlab

# After `make`, `sudo make install` needs no Go: root's PATH often lacks it.
install: $(if $(shell command -v go),build)
	install -d "$(DESTDIR)$(PREFIX)"/bin "$(DESTDIR)$(PREFIX)"/share/bash-completion/completions
	install -m 755 $(BINARY) "$(DESTDIR)$(PREFIX)"/bin/ndnlab
	$(BINARY) completion bash >"$(DESTDIR)$(PREFIX)"/share/bash-completion/completions/ndnlab

dist:
	scripts/dist $(or $(VERSION),devel) $(PLATFORMS)

test-dist:
	scripts/test-dist

# One package at a time: the tests on real links keep real time and need the cores.
# The log is verbose so that skips can be listed; only results and failures are shown.
test: SHELL := bash
test:
	@set -o pipefail; go test -p 1 -v ./... 2>&1 | awk '$(SUMMARISE_TESTS)'

SUMMARISE_TESTS := \
	/^=== RUN +[^\/]*$$/ { held = "" } \
	/^=== |^PASS$$|^\?/ { next } \
	/^ *--- PASS/ { passed++; next } \
	/^ *--- SKIP/ { skipped++; skips = skips $$0 "\n" held; held = ""; next } \
	/^ *--- FAIL/ { failed++ } \
	/^ok/ { held = "" } \
	/^ *--- FAIL|^FAIL|^ok/ { printf "%s%s\n", held, $$0; held = ""; fflush(); next } \
	{ held = held $$0 "\n" } \
	END { printf "%s%s%d passed, %d failed, %d skipped\n", held, skips, passed, failed, skipped }

test-netem:
	scripts/test-netem

# Starts three Docker daemons of its own, as root. `go run ./scripts/swarm` does so by hand.
test-swarm: build
	go test -tags swarm -count 1 -v ./scripts/swarm/e2e -ndnlab $(abspath $(BINARY))

# Builds the last release from the git history, and holds this tree to what that promised.
# Deliberate corrections of its results are listed in scripts/testenv/corrections.go.
test-release: build
	go test -tags release -count 1 -v ./scripts/release -ndnlab $(abspath $(BINARY))

# See docs/performance.md for ROWS and the peers.
bench: build
	@go run ./scripts/bench -ndnlab $(BINARY) -rows '$(ROWS)' $(BENCHFLAGS)

# Results are kept, so that a second call continues; after a rebuild, remove results-papers/sim.
papers: build
	go run ./scripts/papers -ndnlab $(BINARY) -page docs/papers.md

papers-docker: build
	go run ./scripts/papers -ndnlab $(BINARY) -docker

test-papers: build
	out=$$(mktemp -d) && trap 'rm -rf "$$out"' EXIT && go run ./scripts/papers -ndnlab $(BINARY) -short -out "$$out" -page "$$out/papers.md"

lint:
	$(GOLANGCI_LINT) run --allow-serial-runners ./...

schema:
	go test ./orchestrator/internal/schema -update

demo: build
	@mkdir -p results-demo
	bin/ndnlab run demo --out "$$(mktemp -d "results-demo/$$(date +%Y%m%d-%H%M%S)-XXXXXX")"

clean:
	rm -rf bin dist
