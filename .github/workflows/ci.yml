name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    # .ci/run needs Debian 12, and root to install from it.
    container: rust:1.95-bookworm
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      # The checkout belongs to another user than the container's.
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: rustup toolchain install nightly --profile minimal --component miri,rust-src
      - run: .ci/run

  xtensa:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable --no-self-update
      - run: cargo install espup --locked
      - run: espup install
        env:
          # espup asks GitHub's API for the latest release.
          GITHUB_TOKEN: ${{ github.token }}
      - run: . ~/export-esp.sh && cargo xtask test espup
