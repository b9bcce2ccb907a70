#!/usr/bin/env bash
# Runs the recipes of docs/api.md: each must pass a plan that holds, and fail a red and an amber one.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/service.sh
checkout=$PWD
binary=${TOKENPLAN_BINARY:-$checkout/target/debug/tokenplan}
start_service "$binary"
add_account "$binary"
cd "$scratch"

check() {
  local language=$1 file=$2 runner=$3 example=$checkout/examples/bottling-line.yaml plan status
  sed -n "/^\`\`\`$language\$/,/^\`\`\`\$/{//!p}" "$checkout/docs/api.md" >"$file"
  # The Python recipe adds a slave, which needs some room.
  sed 's/deadline: 20 ms/deadline: 25 ms/' "$example" >plan.yaml
  "$runner" "$file" >/dev/null
  sed 's/deadline: 20 ms/deadline: 1 ms/' "$example" >late.yaml
  { cat "$example" && echo 'installed: {ttr: 3 ms}'; } >needs-another-ttr.yaml
  for plan in late.yaml needs-another-ttr.yaml; do
    cp "$plan" plan.yaml
    status=0
    "$runner" "$file" >/dev/null 2>errors || status=$?
    [[ $status == 1 && ! -s errors ]]
  done
  echo "The $language recipe works."
}

check sh recipe.sh sh
check python recipe.py python3
if command -v pwsh >/dev/null; then check powershell recipe.ps1 pwsh; else echo "No pwsh here: its recipe was not run."; fi
