#!/usr/bin/env python3
"""Records a database and plan files of this release, which every later release must open.

Usage: python3 scripts/release_fixture.py target/debug/tokenplan [FOLDER]

FOLDER is the name under server/tests/releases, by default the binary's version. It must not exist yet.
"""

import json
import subprocess
import sys
import tempfile
import urllib.request
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
PASSWORD = b"a long pass phrase"
EXAMPLES = ["bottling-line", "ip-flows", "transient-faults", "vision-cell"]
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


def fill(url: str, token: str) -> dict[str, Any]:
    """Stores some of everything, and returns what the API then answers."""

    def call(method: str, path: str, body: bytes | None = None) -> dict[str, Any]:
        headers = {"Authorization": f"Bearer {token}", "If-Match": "*"}
        with urllib.request.urlopen(urllib.request.Request(url + path, body, headers, method=method)) as response:
            answer: dict[str, Any] = json.loads(response.read() or "{}")
            return answer

    projects = "/api/v1/projects"
    plans = [*(example(name).read_bytes() for name in EXAMPLES), PROPOSED_CYCLE]
    kept = [call("POST", projects, plan)["id"] for plan in plans]
    deleted = call("POST", projects, example("three-masters").read_bytes())["id"]
    call("DELETE", f"{projects}/{deleted}")
    call("PUT", f"{projects}/1?note=Imported", tokenplan("import", ROOT / "server/tests/fixtures/oven.cfg"))
    call("POST", "/api/v1/devices", (ROOT / "server/tests/fixtures/terminal.gsd").read_bytes())
    share = call("POST", f"{projects}/1/shares", b'{"revision": 1}')["url"].removeprefix(url)
    paths = ["", "?deleted=true", "/1/revisions", "/1/revisions/1", "/1/shares", *(f"/{number}" for number in kept)]
    with_flows = [number for number in kept if call("GET", f"{projects}/{number}")["result"].get("iph")]
    paths += [f"/{number}/revisions/1/schedule" for number in with_flows]
    paths = [projects + path for path in paths] + ["/api/v1/devices/1", "/api/v1/users"]
    return {"token": token, "share": share, "answers": {path: call("GET", path) for path in paths}}


def main() -> None:
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    name = sys.argv[2] if len(sys.argv) == 3 else tokenplan("--version").decode().split()[-1]
    folder = ROOT / "server/tests/releases" / name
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
    # Of the examples, this one has the most kinds of row and field.
    exported = example("vision-cell")
    for kind in ["yaml", "csv", "xlsx"]:
        (folder / f"plan.{kind}").write_bytes(tokenplan("export", exported, "--format", kind))
    record["exported"] = json.loads(tokenplan("export", exported))
    (folder / "record.json").write_text(json.dumps(record, ensure_ascii=False) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
