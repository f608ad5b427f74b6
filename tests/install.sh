#!/usr/bin/env bash
# Installs the command from a git URL and from the packaged crate, and runs it outside the checkout.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export CARGO_TARGET_DIR="$root/target/install"
# What is tested is that each source holds a whole program. An unoptimised build shows that soonest.
export CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_PROFILE_DEV_DEBUG=false CARGO_INCREMENTAL=0

cargo package --quiet --locked --allow-dirty --no-verify --manifest-path "$root/Cargo.toml"
# A crate dates its files long ago, so Cargo would take an earlier build of them for fresh.
tar -xmzf "$CARGO_TARGET_DIR"/package/lcd-tutor-*.crate -C "$work"
cd "$work"
cargo install --quiet --locked --debug --root from-crate --path lcd-tutor-*/
cargo install --quiet --locked --debug --root from-git --git "file://$root"
printf 'wait 50ms\ncmd 0x38 0x0C\nprint "Installed"\n' >hello.lcd
for place in from-crate from-git; do
  [ "$(ls "$place/bin")" = lcd-tutor ]
  [[ $("$place/bin/lcd-tutor" run hello.lcd) == *"│Installed       │"* ]]
  echo "The command installed $place runs a script"
done
