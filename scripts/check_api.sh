#!/usr/bin/env bash
# Runs Schemathesis (`pip install schemathesis`) against a service of its own. Arguments are passed on to it.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/service.sh
checkout=$PWD
binary=${TOKENPLAN_BINARY:-$checkout/target/release/tokenplan}
start_service "$binary" --metrics
add_account "$binary"
cd "$scratch"
curl --silent --fail --cookie-jar cookies --data '{"name": "checker", "password": "a long pass phrase"}' "$TOKENPLAN_URL/api/v1/login"
curl --silent --fail --cookie cookies --output /dev/null --data-binary "@$checkout/examples/ip-flows.yaml" "$TOKENPLAN_URL/api/v1/projects"
curl --silent --fail --cookie cookies --output /dev/null --data-binary "@$checkout/server/tests/fixtures/terminal.gsd" "$TOKENPLAN_URL/api/v1/devices"

check() {
  schemathesis --config-file "$checkout/scripts/schemathesis.toml" run "$checkout/openapi.yaml" --url "$TOKENPLAN_URL" "$@"
}
check --header "Authorization: Bearer $TOKENPLAN_TOKEN" --exclude-path-regex '^/api/v1/(account/|users)' "$@"
# These need a session, which signing out would end. Schemathesis cannot leave out a cookie that it was given.
check --header "Cookie: tokenplan_session=$(awk '/tokenplan_session/ { print $NF }' cookies)" \
  --include-path-regex '^/api/v1/(account/tokens|account/password|users)' --generation-with-security-parameters false "$@"
