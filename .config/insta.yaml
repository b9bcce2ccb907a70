# A snapshot that differs or is missing fails its test, and nothing is written.
# To accept a change: INSTA_UPDATE=always cargo test --test suite snapshots::
behavior:
  update: "no"
