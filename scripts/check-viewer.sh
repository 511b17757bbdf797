#!/usr/bin/env bash
# Lints and type-checks the viewer, then tests it in headless browsers. Needs Node 20, chromium and firefox on PATH.
# TOMBAC names the binary to test; without it the debug binary is built.
set -euo pipefail
cd "$(dirname "$0")/.."

[[ -n ${TOMBAC:-} ]] || cargo build --quiet --bin tombac
TOMBAC=$(realpath "${TOMBAC:-${CARGO_TARGET_DIR:-target}/debug/tombac}")
export TOMBAC

cd crates/report
npm ci --no-audit --no-fund --ignore-scripts --loglevel=error
npm run --silent lint
npm test --silent
