#!/usr/bin/env bash
# Keeps the compiler in the site that scripts/serve is serving, for as long as that process lives:
#   serve-compiler.sh SITE PROCESS_ID
# The site comes first. Only once it is up is the compiler built, if it has to be.
set -euo pipefail
# shellcheck source=scripts/lib/setup.sh
. "$(dirname "$0")/setup.sh"
site=$1 server=$2

# This script is a process group of its own, which ends with the server.
{
  while kill -0 "$server" 2>/dev/null; do sleep 1; done
  kill 0
} &

until [ -f "$site/index.html" ]; do sleep 0.5; done
nice "$ROOT/scripts/compiler" &
build=$!
# Trunk empties the site at each rebuild, so whatever belongs there is put back.
while kill -0 "$build" 2>/dev/null; do
  [ -f "$site/compiler.json" ] || echo '{"building":true}' >"$site/compiler.json" || true
  sleep 0.5
done
rm -f "$site/compiler.json"
wait "$build" || die "there is no compiler for the page. All else works, and the page takes a sketch's .hex or .elf."
say "The compiler is ready"
while sleep 0.5; do
  if [ -f "$site/index.html" ] && [ ! -f "$site/compiler.json" ]; then
    node "$ROOT/scripts/lib/add-compiler.js" "$LCD_TUTOR_COMPILER" "$site" || true
  fi
done
