#!/usr/bin/env python3
"""Records a database and plan files of this release, which every later release must open.

Usage: python3 scripts/release_fixture.py target/debug/tokenplan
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
EXAMPLES = ["bottling-line", "ip-flows", "transient-faults"]


def tokenplan(*arguments: str | Path, given: bytes = b"") -> bytes:
    return subprocess.run([sys.argv[1], *arguments], input=given, stdout=subprocess.PIPE, check=True).stdout


def fill(url: str, token: str) -> dict[str, Any]:
    """Stores some of everything, and returns what the API then answers."""

    def call(method: str, path: str, body: bytes | None = None) -> dict[str, Any]:
        headers = {"Authorization": f"Bearer {token}", "If-Match": "*"}
        with urllib.request.urlopen(urllib.request.Request(url + path, body, headers, method=method)) as response:
            answer: dict[str, Any] = json.loads(response.read() or "{}")
            return answer

    projects = "/api/v1/projects"
    for name in [*EXAMPLES, "three-masters"]:
        call("POST", projects, (ROOT / "examples" / f"{name}.yaml").read_bytes())
    call("DELETE", f"{projects}/4")
    call("PUT", f"{projects}/1?note=Imported", tokenplan("import", ROOT / "server/tests/fixtures/oven.cfg"))
    call("POST", "/api/v1/devices", (ROOT / "server/tests/fixtures/terminal.gsd").read_bytes())
    share = call("POST", f"{projects}/1/shares", b'{"revision": 1}')["url"].removeprefix(url)
    paths = ["", "?deleted=true", "/1", "/1/revisions", "/1/revisions/1", "/1/shares", "/2", "/3"]
    paths = [projects + path for path in paths] + ["/api/v1/devices/1", "/api/v1/users"]
    return {"token": token, "share": share, "answers": {path: call("GET", path) for path in paths}}


def main() -> None:
    folder = ROOT / "server/tests/releases" / tokenplan("--version").decode().split()[-1]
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
    example = ROOT / "examples" / f"{EXAMPLES[0]}.yaml"
    for kind in ["yaml", "csv", "xlsx"]:
        (folder / f"plan.{kind}").write_bytes(tokenplan("export", example, "--format", kind))
    record["exported"] = json.loads(tokenplan("export", example))
    (folder / "record.json").write_text(json.dumps(record, ensure_ascii=False) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
