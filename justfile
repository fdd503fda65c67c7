# Run a recipe with `.ci/tools just RECIPE`, which installs the pinned tools first.

set shell := ["bash", "-euo", "pipefail", "-c"]
set positional-arguments

# List the recipes
help:
    @just --list --unsorted

# Take an example term from ballots to a published timetable
demo:
    examples/run

# Run every test
test:
    cargo test --workspace --locked

# Check formatting, lints, types and the API's style
lint:
    cargo fmt --all --check
    cargo clippy --workspace --all-targets --locked -- --deny warnings
    buf lint proto
    ruff format --check
    ruff check
    mypy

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
    AULA_FAULT_SEEDS="$(seq 20)" AULA_FAULTS=18 AULA_FAULT_VOTERS=256 AULA_FAULT_BALLOTS=50000 \
        cargo test --release --locked --package aula --test services -- --nocapture a_cluster_keeps_the_promises

# Time voting beside bare JetStream publishes
bench-votes:
    cargo test --release --locked --package aula --test services -- --ignored --nocapture bench_votes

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
