#!/usr/bin/env bash
# Builds and runs the benchmark: run.sh [RUNS]. See docs/look-up/performance.md.
set -euo pipefail
# shellcheck source=scripts/build/setup.sh
source "$(dirname "$0")/../../scripts/build/setup.sh"

install_for build test
install_packages time
configure build -DSHOAL_TESTS=ON
cmake --build build --parallel "$(nproc)" --target shoal plain
step "Timing on $(nproc) cores of $(sed -n '/^model name/{s/.*: //p;q}' /proc/cpuinfo)"
build/shoal run tests/bench/report.lua -- "$@"
