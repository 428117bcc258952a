"""Remakes the README's table and picture from the product: python docs/make_readme.py

The picture needs Chromium on PATH.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

DOCS = Path(__file__).resolve().parent
README = DOCS.parent / "README.md"
BROWSER = ["chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run"]
BROWSER += ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
BROWSER += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)


def evaluate(*options):
    command = [sys.executable, "-m", "uncbudget", "eval", "strength.yaml", *options]
    environment = os.environ | {"COLUMNS": "90", "PYTHONIOENCODING": "utf-8"}
    return subprocess.run(command, env=environment, capture_output=True, check=True).stdout.decode()


def main():
    text = README.read_text(encoding="utf-8")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        Path("strength.yaml").write_text(
            re.search("```yaml\n(.*?)```", text, re.S)[1], encoding="utf-8"
        )
        table = evaluate()
        evaluate("-o", "report.html")
        picture = [
            "--window-size=800,1330",
            "--hide-scrollbars",
            f"--screenshot={DOCS / 'report.png'}",
        ]
        page = Path("report.html").resolve().as_uri()
        subprocess.run(
            [*BROWSER, f"--user-data-dir={folder}/profile", *picture, page],
            check=True,
            capture_output=True,
        )
    start = "$ uncbudget eval strength.yaml\n"
    before, _, after = text.partition(start)
    README.write_text(before + start + table + after[after.index("```") :], encoding="utf-8")


if __name__ == "__main__":
    main()
