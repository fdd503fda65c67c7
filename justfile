# Run a recipe with `.ci/tools just RECIPE`, which installs the pinned tools first.

set shell := ["bash", "-euo", "pipefail", "-c"]
set positional-arguments

# List the recipes
help:
    @just --list --unsorted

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
