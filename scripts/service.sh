# shellcheck shell=bash
# Sourced by the checks: a scratch folder, and a service in it that ends with the script.

scratch=$(mktemp -d)
service=

stop_service() {
  if [[ -n $service ]]; then
    kill "$service"
    wait "$service" || true
    service=
  fi
}
trap 'stop_service; rm -rf "$scratch"' EXIT

# Runs the binary $1 in an empty folder on a free port. Sets TOKENPLAN_URL and TOKENPLAN_DATA.
start_service() {
  local folder
  folder=$(mktemp -d "$scratch/service.XXXXXX")
  export TOKENPLAN_DATA=$folder/tokenplan.db
  mkfifo "$folder.address"
  (cd "$folder" && exec "$1" --listen 127.0.0.1:0 --log-level warn "${@:2}" >"$folder.address") &
  service=$!
  read -r _ _ _ _ TOKENPLAN_URL <"$folder.address"
  export TOKENPLAN_URL
}

# Adds an administrator with the binary $1. Sets TOKENPLAN_TOKEN.
add_account() {
  "$1" user add checker --role administrator <<<"a long pass phrase" >/dev/null
  TOKENPLAN_TOKEN=$("$1" token add checker --label check)
  export TOKENPLAN_TOKEN
}
