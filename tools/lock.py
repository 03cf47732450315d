"""Update uv.lock, and leave in it only names and versions.

    python tools/lock.py [options for uv lock]

uv writes the address of whichever package index it used, which is of no use behind another one.
Without the addresses, `uv export --frozen` still gives the pins, and `uv sync` keeps them.
"""

import re
import subprocess
import sys
from pathlib import Path

LOCK = Path(__file__).resolve().parents[1] / "uv.lock"
REWRITES = {
    r"^sdist = .*\n": "",
    r"^wheels = \[\n(.*\n)*?\]\n": "",
    r'registry = "[^"]*"': 'registry = "pypi"',
    # Without this table, uv looks the files up again in place of trusting the lock to list them.
    r"^\[package\.metadata[^\n]*\]\n(.+\n)*\n?": "",
}


def main() -> None:
    subprocess.run(["uv", "lock", *sys.argv[1:]], cwd=LOCK.parent, check=True)
    text = LOCK.read_text(encoding="utf-8")
    for pattern, replacement in REWRITES.items():
        text = re.sub(pattern, replacement, text, flags=re.MULTILINE)
    LOCK.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
