#!/usr/bin/env bash
# Installs tombac in four ways, and has each solve a model that opens util/ordering, away from the checkout.
#
# Usage: scripts/check-install.sh [--debug] [path] [git] [crates] [wheel]
# The default is all four, optimised. `git` installs the last commit. They share one target directory.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$root/target}

own=(tombac)
for crate in "$root"/crates/*/; do own+=("tombac-$(basename "$crate")"); done

cargo_flags=(--locked --quiet)
profile=release
# Changes a setting of the profile for tombac's own crates. Their dependencies stay shared.
configure() {
  local name
  for name in "${own[@]}"; do cargo_flags+=(--config "profile.$profile.package.$name.$1"); done
}

maturin_flags=(--release)
if [[ ${1:-} == --debug ]]; then
  shift
  cargo_flags+=(--debug)
  maturin_flags=(--profile dev)
  profile=dev
  configure opt-level=0
fi
(($#)) || set -- path git crates wheel

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
cat >steps.als <<'ALLOY'
open util/ordering[Step]
sig Step {}
run { last = first.next.next } for 3 expect 1
check { no first.prevs } for 3 expect 0
ALLOY

try_binary() {
  "$1/bin/tombac" run steps.als | grep 'Step\$2' >/dev/null
  "$1/bin/tombac" man | grep '^\.TH tombac' >/dev/null
  "$1/bin/tombac" completions bash | bash -n
}

install_path() {
  cargo install "${cargo_flags[@]}" --root path --path "$root"
  try_binary path
}

# Cargo takes a Git checkout to be unchanged, and would install the last build of the working tree or of an older
# commit. A setting that depends on the commit keeps this build apart from those.
install_git() {
  local cargo_flags=("${cargo_flags[@]}")
  configure "codegen-units=$((300 + 0x$(git -C "$root" rev-parse HEAD | cut -c 1-6)))"
  cargo install "${cargo_flags[@]}" --root git --git "file://$root" tombac
  try_binary git
}

install_crates() {
  rm -f "$CARGO_TARGET_DIR"/package/tombac-*.crate
  cargo package --quiet --manifest-path "$root/Cargo.toml" --workspace --exclude tombac-python --no-verify --allow-dirty
  local archive name patches=()
  for archive in "$CARGO_TARGET_DIR"/package/tombac-*.crate; do
    name=$(basename "${archive%-*}")
    mkdir -p "unpacked/$name"
    tar --extract --touch --file "$archive" --directory "unpacked/$name" --strip-components 1
    [[ $name == tombac ]] || patches+=(--config "patch.crates-io.$name.path='$scratch/unpacked/$name'")
  done
  # The patches stand in for a registry. This writes them to the lock file and keeps every other version.
  cargo metadata --quiet --format-version 1 --manifest-path unpacked/tombac/Cargo.toml "${patches[@]}" >/dev/null
  cargo install "${cargo_flags[@]}" "${patches[@]}" --root crates --path unpacked/tombac
  try_binary crates
}

install_wheel() {
  if ! command -v maturin >/dev/null; then
    python3 -m venv tools
    tools/bin/pip install --quiet --disable-pip-version-check maturin
    PATH=$scratch/tools/bin:$PATH
  fi
  maturin build --quiet --locked "${maturin_flags[@]}" --manifest-path "$root/python/Cargo.toml" --out wheels
  python3 -m venv fresh
  fresh/bin/pip install --quiet --disable-pip-version-check --no-index wheels/tombac-*.whl
  fresh/bin/python - <<'PYTHON'
from importlib.metadata import distribution
from importlib.resources import files

from tombac import Model, Solver

model = Model.load("steps.als")
assert next(Solver().run(model, 0)).set("last") == {"Step$2"}
assert next(Solver().run(model, 1), None) is None
assert all((files("tombac") / name).is_file() for name in ["py.typed", "_native.pyi"])
for name, words in [("MIT", "Permission"), ("APACHE", "Apache License"), ("THIRD-PARTY", "Armin Biere")]:
    assert words in distribution("tombac").read_text(f"licenses/LICENSE-{name}")
PYTHON
}

for way; do
  if ! declare -F "install_$way" >/dev/null; then
    echo "unknown way to install: $way (expected path, git, crates or wheel)" >&2
    exit 2
  fi
done
for way; do
  "install_$way"
  echo "$way: ok ($SECONDS s in)"
done
