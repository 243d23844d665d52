GOLANGCI_LINT ?= $(or $(shell command -v golangci-lint),$(shell go env GOPATH)/bin/golangci-lint)

.PHONY: build test test-netem lint schema demo clean

# The binary is also the whole router image, so it must be static.
build:
	CGO_ENABLED=0 go build -trimpath -o bin/ndnlab ./orchestrator/cmd/ndnlab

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

lint:
	$(GOLANGCI_LINT) run --allow-serial-runners ./...

schema:
	go test ./orchestrator/internal/schema -update

demo: build
	@mkdir -p results-demo
	bin/ndnlab run demo --out "$$(mktemp -d "results-demo/$$(date +%Y%m%d-%H%M%S)-XXXXXX")"

clean:
	rm -rf bin
