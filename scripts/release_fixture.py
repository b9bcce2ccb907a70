#!/usr/bin/env python3
"""Records a database and plan files of this release, which every later release must open.

Usage: python3 scripts/release_fixture.py BINARY COMMIT

BINARY is built from COMMIT. The folder server/tests/releases/VERSION-COMMIT must not exist yet.
"""

import json
import sqlite3
import subprocess
import sys
import tempfile
import urllib.request
from contextlib import closing
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PASSWORD = b"a long pass phrase"
EXAMPLES = ["bottling-line", "ip-flows", "transient-faults", "vision-cell"]
FEATURE_EXAMPLES = ["profisafe", "reaction-chains", "servo-line", "tank-farm"]
OUTCOMES = {"holds", "conditional", "unchecked", "fails"}
IDEMPOTENCY_KEY = "release-fixture"
# It states no dispatcher cycle, so the release proposes one.
PROPOSED_CYCLE = b"""
format: 1
name: Flows with a proposed cycle
bus: {baud: 1500000}
masters:
  - address: 1
    slaves:
      - {address: 10, name: Drive, input_bytes: 12, output_bytes: 12, deadline: 50 ms, watchdog: 200 ms}
    flows:
      - {name: Voice, period: 20 ms, fragment_bytes: 40}
      - {name: Camera, bit_rate: 24000, fragment_bytes: 120}
      - {name: Log, period: 60 ms, fragment_bytes: 80}
"""


def tokenplan(*arguments: str | Path, given: bytes = b"") -> bytes:
    return subprocess.run([sys.argv[1], *arguments], input=given, stdout=subprocess.PIPE, check=True).stdout


def example(name: str) -> Path:
    return ROOT / "examples" / f"{name}.yaml"


def plant(name: str, installed: dict[str, str], **limits: str) -> bytes:
    """A running bus of six slaves with these limits, beside two panels."""
    slaves = [{"address": address, "input_bytes": 20, "output_bytes": 20, **limits} for address in range(3, 9)]
    masters = [{"address": 1, "kind": "panel"}, {"address": 2, "slaves": slaves}, {"address": 9, "kind": "panel"}]
    plan = {"format": 1, "name": name, "bus": {"baud": 500_000}, "installed": installed, "masters": masters}
    return json.dumps(plan).encode()


PLANTS = [
    plant("Settings to keep", {"ttr": "30 ms", "watchdog": "500 ms", "typical_cycle": "10 ms"}, watchdog="500 ms"),
    plant("Another rotation time", {"ttr": "400 ms"}, deadline="250 ms"),
    plant("No limit", {"ttr": "30 ms"}),
    plant("A deadline that is missed", {"ttr": "30 ms"}, deadline="2 ms"),
    plant("A short installed watchdog", {"ttr": "30 ms", "watchdog": "10 ms"}, deadline="250 ms"),
]


def stored_outcomes(database: Path) -> dict[str, str]:
    """The outcome that is stored for each revision, by the address of its report."""
    query = "SELECT project_id, number, outcome FROM revisions JOIN revision_outcomes ON revision_id = revisions.id"
    with closing(sqlite3.connect(f"{database.as_uri()}?immutable=1", uri=True)) as connection:
        rows = connection.execute(query).fetchall()
    return {f"/projects/{project}/report?revision={number}": outcome for project, number, outcome in rows}


def fill(url: str, token: str) -> dict[str, Any]:
    """Stores some of everything, and returns what the API then answers."""

    def call(method: str, path: str, body: bytes | None = None, key: str | None = None) -> dict[str, Any]:
        headers = {"Authorization": f"Bearer {token}", "If-Match": "*"} | ({"Idempotency-Key": key} if key else {})
        with urllib.request.urlopen(urllib.request.Request(url + path, body, headers, method=method)) as response:
            answer: dict[str, Any] = json.loads(response.read() or "{}")
            return answer

    projects = "/api/v1/projects"
    plans = [*(example(name).read_bytes() for name in EXAMPLES + FEATURE_EXAMPLES), PROPOSED_CYCLE, *PLANTS]
    kept = [call("POST", projects, plan)["id"] for plan in plans]
    deleted = call("POST", projects, example("three-masters").read_bytes())["id"]
    call("DELETE", f"{projects}/{deleted}")
    call("PUT", f"{projects}/1?note=Imported", tokenplan("import", ROOT / "server/tests/fixtures/oven.cfg"))
    call("POST", "/api/v1/devices", (ROOT / "server/tests/fixtures/terminal.gsd").read_bytes())
    share = call("POST", f"{projects}/1/shares", b'{"revision": 1}')["url"].removeprefix(url)

    # The second revision lacks the panel, so the recording contradicts it.
    plan = tokenplan("export", ROOT / "recordings/profirust.yaml")
    recorded = call("POST", projects, plan, IDEMPOTENCY_KEY)["id"]
    without_panel = json.loads(plan)
    del without_panel["masters"][0]
    call("PUT", f"{projects}/{recorded}", json.dumps(without_panel).encode())
    recording = (ROOT / "recordings/profirust.csv").read_bytes()
    upload = f"{projects}/{recorded}/recordings?name=profirust.csv"
    recordings = [call("POST", f"{upload}&revision={number}", recording)["id"] for number in (1, 2)]
    recording_share = call("POST", f"{projects}/{recorded}/shares", b'{"with_recording": true}')["url"]
    kept.append(recorded)

    paths = ["", "?deleted=true", "/1/revisions", "/1/revisions/1", "/1/shares", *(f"/{number}" for number in kept)]
    paths += [f"/{recorded}/shares", f"/{recorded}/recordings", *(f"/{recorded}/recordings/{n}" for n in recordings)]
    with_flows = [number for number in kept if call("GET", f"{projects}/{number}")["result"].get("iph")]
    paths += [f"/{number}/revisions/1/schedule" for number in with_flows]
    paths = [projects + path for path in paths] + ["/api/v1/devices/1", "/api/v1/users"]
    return {
        "token": token,
        "share": share,
        "recorded": {
            "project": recorded,
            "plan": plan.decode(),
            "key": IDEMPOTENCY_KEY,
            "share": recording_share.removeprefix(url),
        },
        "answers": {path: call("GET", path) for path in paths},
    }


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    version = tokenplan("--version").decode().split()[-1]
    folder = ROOT / "server/tests/releases" / f"{version}-{sys.argv[2]}"
    folder.mkdir(parents=True)
    with tempfile.TemporaryDirectory() as scratch:
        data = f"--data={scratch}/tokenplan.db"
        tokenplan("user", "add", "admin", "--role=administrator", data, given=PASSWORD)
        token = tokenplan("token", "add", "admin", "--label=Fixture", data).decode().strip()
        command = [sys.argv[1], "--listen=127.0.0.1:0", "--log-level=warn", data]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as service:
            try:
                assert service.stdout
                record = fill(service.stdout.readline().split()[-1], token)
            finally:
                service.terminate()
        tokenplan("backup", folder / "tokenplan.sqlite", data)
    record["outcomes"] = stored_outcomes(folder / "tokenplan.sqlite")
    if missing := OUTCOMES - set(record["outcomes"].values()):
        sys.exit(f"No plan has the outcome {' or '.join(sorted(missing))}. Add one to PLANTS, and remove {folder}.")
    # Of the examples, this one has the most kinds of row and field.
    exported = example("vision-cell")
    for kind in ["yaml", "csv", "xlsx"]:
        (folder / f"plan.{kind}").write_bytes(tokenplan("export", exported, "--format", kind))
    record["exported"] = json.loads(tokenplan("export", exported))
    (folder / "record.json").write_text(json.dumps(record, ensure_ascii=False) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
