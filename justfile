# Run a recipe with `.ci/tools just RECIPE`, which installs the pinned tools first.

set shell := ["bash", "-euo", "pipefail", "-c"]
set positional-arguments

# List the recipes
help:
    @just --list --unsorted

# Take an example term from ballots to a published timetable
demo:
    examples/run

# Run every test, even after one has failed
test:
    failed=; \
    cargo test --workspace --locked --no-fail-fast || failed+=' Rust'; \
    tests/browser/run || failed+=' browser'; \
    [[ -z $failed ]] || { echo "Failed tests:$failed" >&2; exit 1; }

# Check formatting, lints, types and the API's style
lint:
    cargo fmt --all --check
    cargo clippy --workspace --all-targets --locked -- --deny warnings
    cargo clippy --workspace --test monitoring --locked -- --deny warnings
    cargo check --package aula-web --locked
    buf lint proto
    ruff format --check
    ruff check
    mypy
    tests/browser/run lint

# Check the dependencies' licences and sources, and that the API is documented and unbroken
check-contracts:
    cargo deny --locked check bans licenses sources
    @# The pages reach the store only through the services.
    cargo tree --locked --package aula-web --edges normal | { ! grep async-nats; }
    buf breaking proto --against .ci/released-api.binpb
    python .ci/api.py | diff --unified docs/api.md - || { echo 'Run `just api`.' >&2; exit 1; }

# Check that every library crate keeps the public items of the last release
check-released:
    python .ci/released.py

# Check the dependencies against RustSec's advisories, which it fetches
check-advisories:
    cargo deny --locked check advisories

# Render the manifests and validate them, with the Dockerfile and the Compose file
check-deploy:
    mkdir -p target/manifests
    for overlay in dev production; do \
        kubectl kustomize deploy/overlays/$overlay --output target/manifests/$overlay.yaml; done
    @# It only warns of a kind or a version that it does not know.
    kubernetes-validate --strict --quiet target/manifests/{dev,production}.yaml | { ! grep .; }
    hadolint deploy/Dockerfile
    check-jsonschema --builtin-schema vendor.compose-spec deploy/compose.yaml

# Test the alerts, and run the dashboard's queries on a Prometheus that scrapes a live server
check-monitoring:
    .ci/prometheus
    promtool test rules deploy/monitoring/alerts.test.yaml
    cargo test --workspace --locked --test monitoring

# Install from Git, from the packaged crates and from the archive, and run each outside the checkout
check-install:
    .ci/install

# Write docs/api.md from proto/
api:
    python .ci/api.py > docs/api.md

# At a release: make today's API and records the ones that later changes must not break
freeze-api:
    buf build proto --exclude-source-info --output .ci/released-api.binpb

# Make an archive for this platform in target/dist
dist:
    .ci/dist release

# Have an independent judge score Aula on every problem in a folder
referee judge folder:
    cargo test --workspace --locked --no-run
    .ci/referee target/debug/aula "$1" "$2"

# Time the tally and the matching on a folder of terms, beside their baselines
bench terms: release
    target/release/aula-lab bench "$1" --aula target/release/aula

# Compare the search with its peers on a folder of problems; add --help for the options
bench-quality folder *options: release
    crates/lab/python/run quality.py --aula target/release/aula "$@"

# Hold a cluster to the promises under 20 seeded schedules of faults
faults:
    AULA_FAULT_SEEDS="$(seq 20)" AULA_FAULT_VOTERS=256 AULA_FAULT_BALLOTS=50000 \
        cargo test --release --locked --package aula --test services -- --nocapture a_cluster_keeps_the_promises

# Time voting beside bare JetStream publishes, or only: one-node, three-nodes, overload, growth
bench-votes *parts:
    cargo bench --locked --package aula --bench votes -- "$@"

# Time the pages of a term of 14,000 sections, beside those of the example
bench-pages: release
    AULA_BINARY=target/release/aula tests/browser/run bench

# Time explanations and exports on a term and a result, given as absolute paths
bench-explain term result:
    cargo bench --locked --package aula-export -- "$1" "$2"

# Rebuild the tables and plots of docs/experiments.md, with a folder of terms
experiments terms: release
    target/release/aula-lab experiments "$1" > target/experiments.json
    crates/lab/python/run report.py docs/experiments.md < target/experiments.json

# Compare strong and super-stability with algmatch's
check-algmatch: release
    target/release/aula-lab algmatch

[private]
release:
    cargo build --release --locked --package aula --package aula-lab
