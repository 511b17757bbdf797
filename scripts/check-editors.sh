#!/usr/bin/env bash
# Drives the language server from headless Neovim, then lints and packages the VS Code extension. Needs nvim and Node 20.
# TOMBAC names the binary to test; without it the debug binary is built.
set -euo pipefail
cd "$(dirname "$0")/.."

[[ -n ${TOMBAC:-} ]] || cargo build --quiet --bin tombac
TOMBAC=$(realpath "${TOMBAC:-${CARGO_TARGET_DIR:-target}/debug/tombac}")
export TOMBAC

timeout 300 nvim --headless --clean -n -c 'luafile editors/neovim/session.lua' -c cquit </dev/null

cd editors/vscode
npm ci --no-audit --no-fund --ignore-scripts --loglevel=error
npm run --silent lint
npm run --silent package | tail -n 1
