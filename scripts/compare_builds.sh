#!/usr/bin/env bash
# Times a first `cargo build --release` of the commit $1, and then of the last commit, without the downloads.
# Run it on an idle machine.
set -euo pipefail
shopt -s inherit_errexit
cd "$(dirname "$0")/.."
source scripts/service.sh
baseline=${1:?Give the commit to compare with.}

seconds_to_build() (
  local folder
  folder=$(mktemp -d "$scratch/build.XXXXXX")
  git archive "$1" | tar --extract --directory "$folder"
  cd "$folder"
  cargo fetch --quiet --locked
  SECONDS=0
  cargo build --quiet --release --frozen --target-dir target
  echo "$SECONDS"
)

before=$(seconds_to_build "$baseline")
echo "$baseline: $before s"
now=$(seconds_to_build HEAD)
echo "HEAD: $now s, $((100 * now / before))% of that"
