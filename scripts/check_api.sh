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

# A schema cannot say that addresses are unique or that a profile applies, so refusing what it allows is no fault.
# Signing out, or changing the checker's own account, would end the run's session.
schemathesis run "$checkout/openapi.yaml" --url "$TOKENPLAN_URL" \
  --header "Cookie: tokenplan_session=$(awk '/tokenplan_session/ { print $NF }' cookies)" \
  --checks all --exclude-checks positive_data_acceptance \
  --exclude-path /api/v1/account/logout "$@"
