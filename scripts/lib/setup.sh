# shellcheck shell=bash
# Installs what the other scripts need. Each `need_*` returns at once when its tool is there.
# Tools live in a cache outside the checkout, so a fresh clone does not build them again.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
TOOLS=${LCD_TUTOR_TOOLS:-${XDG_CACHE_HOME:-$HOME/.cache}/lcd-tutor}
TRUNK_VERSION=0.21.14
WASM_SPLIT_VERSION=0.2.4
YEW_FMT_VERSION=0.6.3
WASM=wasm32-unknown-unknown
# The page's compiler as it is built, and as it is packed. A change to how it is built needs a new number.
export LCD_TUTOR_COMPILER=$TOOLS/compiler
# shellcheck disable=SC2034 # the scripts that use it are not this one
BUILT_GCC=$TOOLS/avr-gcc-1
export PATH="$TOOLS/bin:$ROOT/node_modules/.bin:$PATH:${CARGO_HOME:-$HOME/.cargo}/bin"

say() { printf '==> %s\n' "$*" >&2; }
die() { printf 'error: %s\n' "$*" >&2; exit 1; }
have() { command -v "$1" >/dev/null 2>&1; }
as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi; }

apt_refresh() {
  have apt-get || die "$1 is missing, and this system has no apt-get. Install it and try again."
  [ -n "${APT_REFRESHED:-}" ] || as_root apt-get update -qq
  APT_REFRESHED=1
}

apt_install() {
  apt_refresh "$*"
  say "Installing $*"
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "$@" >/dev/null
}

# need_command COMMAND DEBIAN_PACKAGE...
need_command() { have "$1" || apt_install "${@:2}"; }

need_rust() {
  need_command cc build-essential
  have cargo || apt_install rustc-web cargo-web rust-web-clippy rustfmt-web
}

need_linters() {
  if cargo fmt --version >/dev/null 2>&1 && cargo clippy --version >/dev/null 2>&1; then return; fi
  have rustup || die "rustfmt and clippy are missing. Install them and try again."
  say "Adding rustfmt and clippy"
  rustup component add rustfmt clippy
}

# shellcheck source=scripts/lib/wasm-target.sh
. "$ROOT/scripts/lib/wasm-target.sh"

# cargo_install CRATE VERSION [cargo install flags...]
cargo_install() {
  say "Building $1 $2 (once; a few minutes)"
  CARGO_PROFILE_DEV_DEBUG=false cargo install "$1" --version "$2" --root "$TOOLS" --force --debug --quiet "${@:3}"
}

# cargo_tool COMMAND CRATE VERSION [cargo install flags...]
cargo_tool() {
  if have "$1" && [ "$("$1" --version | awk '{print $2}')" = "$3" ]; then return; fi
  cargo_install "${@:2}"
}

# The wasm-bindgen command must be the very version that Cargo.lock names.
wasm_bindgen_version() { awk -F'"' '$0 == "name = \"wasm-bindgen\"" { getline; print $2 }' "$ROOT/Cargo.lock"; }

need_wasm_bindgen() { cargo_tool wasm-bindgen wasm-bindgen-cli "$(wasm_bindgen_version)"; }

# Tools are built unoptimised, which is soonest done. But then wasm-bindgen takes half of each quick rebuild,
# so `scripts/serve --quick` has an optimised copy of its own.
need_fast_wasm_bindgen() {
  local version
  version=$(wasm_bindgen_version)
  PATH="$TOOLS/optimised/bin:$PATH"
  [ "$("$TOOLS/optimised/bin/wasm-bindgen" --version 2>/dev/null)" = "wasm-bindgen $version" ] && return
  TOOLS="$TOOLS/optimised" CARGO_PROFILE_DEV_OPT_LEVEL=1 CARGO_PROFILE_DEV_DEBUG_ASSERTIONS=false \
    cargo_install wasm-bindgen-cli "$version" --bin wasm-bindgen
}

need_trunk() { cargo_tool trunk trunk "$TRUNK_VERSION" --locked --no-default-features; }

need_yew_fmt() { cargo_tool yew-fmt yew-fmt "$YEW_FMT_VERSION" --locked; }

# The command has no --version, so cargo's own record says which is installed.
need_wasm_split() {
  grep -qs "^\"wasm_split_cli_support $WASM_SPLIT_VERSION " "$TOOLS/.crates.toml" && have wasm-split-cli && return
  cargo_install wasm_split_cli_support "$WASM_SPLIT_VERSION" --features build-binary
}

# wasm-opt, Prettier, the linters and the end-to-end tests come from npm.
need_node_modules() {
  need_command npm nodejs npm
  local stamp="$ROOT/node_modules/.installed-lock"
  cmp -s "$ROOT/package-lock.json" "$stamp" && return
  say "Installing the npm packages"
  (cd "$ROOT" && npm ci --no-audit --no-fund --loglevel=error)
  cp "$ROOT/package-lock.json" "$stamp"
}

need_browser() {
  have chromium || have chromium-browser || have google-chrome || [ -n "${CHROMIUM:-}" ] || apt_install chromium
  need_command chromedriver chromium-driver
}

ARDUINO_PLATFORM=/usr/share/arduino/hardware/arduino/avr

need_avr_gcc() {
  have avr-gcc && [ -d /usr/lib/avr/include ] && [ -d "$ARDUINO_PLATFORM" ] && return
  apt_install gcc-avr avr-libc arduino-core-avr
}

need_simavr() { [ -d /usr/include/simavr ] || apt_install libsimavr-dev libelf-dev; }

need_site_tools() {
  need_rust
  need_wasm_target
  need_wasm_bindgen
  need_trunk
  need_node_modules
}

# Builds the page's compiler in the background, at low priority. It is stopped if the script ends first.
start_compiler_build() {
  compiler_build=
  if "$ROOT/scripts/compiler" --packages; then
    # Job control gives the build a process group, so that all of it can be stopped.
    set -m
    nice "$ROOT/scripts/compiler" </dev/null &
    compiler_build=$!
    set +m
    trap '[ -z "$compiler_build" ] || kill -- "-$compiler_build" 2>/dev/null || true' EXIT
  fi
}

# Fails if there is no compiler.
await_compiler_build() {
  local build=$compiler_build
  [ -n "$build" ] && wait "$build" && compiler_build= && return
  say "There is no compiler for the page. All else works, and the page takes a sketch's .hex or .elf."
  return 1
}
