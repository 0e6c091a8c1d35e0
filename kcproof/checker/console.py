"""The checker's own command line, and the words in which a result is printed."""

import argparse
import io
import json
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Any

from .bundle import CheckResult, check_bytes
from .reading import MAX_BYTES


def check_file(path: str) -> CheckResult:
    """Check the certificate at `path`. Raises OSError if it cannot be read."""
    with Path(path).open("rb") as stream:
        size = Path(path).stat().st_size if Path(path).is_file() else MAX_BYTES
        return check_bytes(stream.read(min(size, MAX_BYTES) + 1))


def describe(result: CheckResult) -> str:
    """Each statement under its verdict, with what it rests on."""
    lines = [] if result.accepted else [f"REJECTED: {result.rejection}"]
    for finding in result.findings:
        lines += [f"{finding.verdict.upper()}: {finding.statement}"]
        lines += [f"  rests on: {premise}" for premise in finding.rests_on]
    return "\n".join(lines)


def summary(result: CheckResult) -> dict[str, Any]:
    """The result as a JSON object."""
    return {"verdict": result.verdict, "accepted": result.accepted, **asdict(result)}


def run(paths: list[str], as_json: bool) -> int:
    """Check and print each file. The exit status is 0 only if all are proved."""
    results = []
    for path in paths:
        results.append(result := check_file(path))
        if not as_json:
            print(
                f"{path if path.isprintable() else ascii(path)} (SHA-256 {result.sha256})\n{describe(result)}"
            )
    proved = bool(results) and all(result.verdict == "proved" for result in results)
    if as_json:
        files = [{"file": path, **summary(result)} for path, result in zip(paths, results)]
        verdict, accepted = "proved" if proved else "refuted", all(result.accepted for result in results)
        print(json.dumps({"verdict": verdict, "accepted": accepted, "certificates": files}))
    return 0 if proved else 1


def main() -> None:
    """`python check.pyz CERT...`"""
    parser = argparse.ArgumentParser(
        description="Check kcproof certificates.", epilog="Example: %(prog)s c.json"
    )
    parser.add_argument("certificates", nargs="+", metavar="CERT")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    arguments = parser.parse_args()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        sys.exit(run(arguments.certificates, arguments.json))
    except OSError as error:
        parser.exit(2, f"error: {error.filename}: cannot read: {error.strerror}\n")
