#!/usr/bin/env bash
# Type-checks the program for Windows, where its dependencies and its `cfg` branches differ.
set -euo pipefail
cd "$(dirname "$0")/.."

platform=x86_64-pc-windows-gnu
archiver=true
if ! rustup target add "$platform"; then
  # conda-forge repackages Rust's own standard library, but for Windows only that for MSVC.
  platform=x86_64-pc-windows-msvc
  read -r _ version _ < <(rustc --version)
  sysroot=$(cargo metadata --no-deps --format-version 1 | jq --raw-output .target_directory)/windows-std-$version
  [[ -d $sysroot/lib/rustlib/$platform ]] ||
    micromamba create --quiet --yes --no-deps --prefix "$sysroot" --override-channels --channel conda-forge "rust-std-$platform=$version"
  export CARGO_ENCODED_RUSTFLAGS=--sysroot=$sysroot
  # For MSVC, build scripts copy the archive, so there must be one.
  archiver=$sysroot/empty-archive
  cat >"$archiver" <<'END'
#!/bin/sh
for argument; do case $argument in -out:*) touch "${argument#-out:}" ;; esac; done
END
  chmod +x "$archiver"
fi

# Nothing is linked, so SQLite and mimalloc need no C compiler for Windows: `true` stands in for it.
env "CC_$platform=true" "AR_$platform=$archiver" cargo check --workspace --locked --target "$platform"
