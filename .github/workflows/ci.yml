name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  # The 3GPP schemas and other senders' captures in ../shared are not part of the repository. The tests that need them
  # are listed as skipped here, and run only where that folder exists. Any other skip fails the job.
  check:
    name: Lint, types and the tests that need no ../shared
    runs-on: ubuntu-latest
    timeout-minutes: 90
    container:
      image: node:20-bookworm
      # For the tests' private network namespace.
      options: --init --cap-add SYS_ADMIN --cap-add NET_ADMIN
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run --without-shared
