name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # The tests read the released manual from the history.
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11" # The lowest versions of the dependencies have no wheels for the newest Pythons.
      - run: bash .ci/run
        env:
          TRAJGROUP_CHROMIUM: google-chrome # Ubuntu packages Chromium only as a snap.
