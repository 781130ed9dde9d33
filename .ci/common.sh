# shellcheck shell=bash
# What each step starts with: the checkout as its folder, a scratch folder, and `need`.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Nothing here is debugged or built twice, and both cost time.
export CARGO_PROFILE_DEV_DEBUG=0 CARGO_INCREMENTAL=${CARGO_INCREMENTAL:-0}
export PIP_DISABLE_PIP_VERSION_CHECK=1 PYTHONDONTWRITEBYTECODE=1
CARGO_TARGET_DIR=$(realpath -m "${CARGO_TARGET_DIR:-target}")
export CARGO_TARGET_DIR

# Installs each Debian or Ubuntu PACKAGE that is missing, or with COMMAND:PACKAGE, whose command is.
need() {
  local each missing=() as_root=()
  for each; do
    if [[ $each == *:* ]]; then
      command -v "${each%%:*}" >/dev/null || missing+=("${each#*:}")
    else
      dpkg -s "$each" >/dev/null 2>&1 || missing+=("$each")
    fi
  done
  ((${#missing[@]})) || return 0
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# For programs that Debian lacks, or has too old: puts COMMAND on the path from conda-forge's PACKAGE.
# Without micromamba, the command must be there already.
need_from_forge() {
  local command=$1 package=$2
  if command -v micromamba >/dev/null; then
    micromamba create --quiet --yes --prefix "$scratch/forge/$command" --override-channels --channel conda-forge "$package"
    mkdir -p "$scratch/bin"
    # Not a link: PowerShell's launcher looks for its files beside the path that it was called by.
    printf '#!/usr/bin/env bash\nexec %q "$@"\n' "$scratch/forge/$command/bin/$command" >"$scratch/bin/$command"
    chmod +x "$scratch/bin/$command"
    PATH=$scratch/bin:$PATH
  elif ! command -v "$command" >/dev/null; then
    echo "This step needs $package. Install it, or micromamba, with which the step would fetch it." >&2
    exit 1
  fi
}

need_python() {
  python3 -c 'import ensurepip' 2>/dev/null || need python3-venv
}

# What scripts/build-windows needs.
need_windows_compiler() {
  need x86_64-w64-mingw32-gcc:gcc-mingw-w64-x86-64-win32
  [ -d "$(rustc --print target-libdir --target x86_64-pc-windows-gnu)" ] ||
    dpkg -s rust-web-src >/dev/null 2>&1 ||
    timeout 120 rustup target add x86_64-pc-windows-gnu ||
    need rustc-web cargo-web rust-web-src
}

# Uses an installed program, away from the checkout.
try_program() {
  (
    cd "$(mktemp -d -p "$scratch")"
    "$1" examples filings
    "$1" run filings/2025 | grep 'Residual Market Rate Level .* 0\.9429$'
    "$1" check filings/2017 filings/development --brief >/dev/null
  )
}
