"""The README and docs: their examples run, and their lists and figures are true."""

import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from helpers import BUDGETS, ROOT, run, write

from uncbudget import limits
from uncbudget.cli import main
from uncbudget.tasks.schema import budget_schema
from uncbudget.units import from_pint
from uncbudget.units.parser import UnitSystem
from uncbudget.warning_codes import WARNING_CODES

PAGES = {path.name: path for path in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))}


def page(name):
    return PAGES[name].read_text(encoding="utf-8")


def table_rows(name):
    lines = (line for line in page(name).splitlines() if line.startswith("| "))
    return [[cell.strip(" `") for cell in re.split(r"(?<!\\)\|", line)[1:-1]] for line in lines]


def assert_prints(command, expected, columns):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "COLUMNS": columns, "PYTHONIOENCODING": "utf-8"}
    done = subprocess.run(
        ["bash", "-c", command], capture_output=True, env=environment, encoding="utf-8"
    )
    assert expected or not done.returncode, done.stderr
    printed = iter((done.stdout + done.stderr).splitlines())
    # Monte Carlo's digits may differ with the version of NumPy.
    for line in expected.partition("\nMonte Carlo: ")[0].splitlines():
        assert line == "..." or line in printed, (
            f"{command} does not print:\n{line}\n{done.stdout}{done.stderr}"
        )


@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
@pytest.mark.parametrize("name", [name for name in PAGES if "```" in page(name)])
def test_examples_run_and_print_what_the_page_shows(name):
    shutil.copytree(BUDGETS, "budgets")
    for language, block in re.findall(r"(?ms)^```(\w+)\n(.*?)^```", page(name)):
        named = re.match(r"# (\S+\.(?:yaml|csv))\n", block)
        file = write(block, named[1] if named else "example")
        if language == "yaml" and "inputs" in yaml.safe_load(block):
            run("eval", file, "--trials", 1000)
        elif language == "python":
            exec(block, {})
        elif language == "console":
            for command, expected in re.findall(r"(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)", block):
                assert_prints(command, expected, "90" if name == "README.md" else "80")


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page(name)):
        path = PAGES[name].parent / target if target else PAGES[name]
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text(encoding="utf-8"))
            assert anchor in [
                re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings
            ]
    assert name == "README.md" or f"docs/{name}" in page("README.md")


def test_every_key_and_option_is_documented():
    quoted = " ".join(re.findall("`+([^`]+)`+", "".join(map(page, PAGES))))
    words, schema = set(re.findall(r"[\w-]+", quoted)), budget_schema()
    keys = {
        key
        for section in (schema, *schema["$defs"].values())
        for key in section.get("properties", ())
    }
    options = {
        name
        for command in main.commands.values()
        for p in command.params
        for name in p.opts
        if name[0] == "-"
    }
    assert (keys | options) - words == set()


def test_every_warning_is_documented_and_can_be_given():
    assert [row[0] for row in table_rows("warnings.md")[1:]] == list(WARNING_CODES)
    sources = [
        path for path in (ROOT / "uncbudget").rglob("*.py") if path.name != "warning_codes.py"
    ]
    source = "".join(path.read_text(encoding="utf-8") for path in sources)
    assert [code for code in WARNING_CODES if f'"{code}"' not in source] == []


def test_guaranteed_units_and_limits_are_as_documented():
    rows = [row[1] for row in table_rows("units.md")[1:8]]
    assert rows[:2] == [from_pint.PREFIXED, from_pint.UNPREFIXED]
    assert all(UnitSystem().is_unit(unit) for row in rows for unit in row.split())
    documented = {int(re.sub(r"\D", "", row[1])) for row in table_rows("limits.md")[1:]}
    for name, limit in vars(limits).items():
        if (
            name.isupper()
            and isinstance(limit, int)
            and name not in ("MEGABYTE", "MEMORY_PER_TRIAL")
        ):
            assert (limit // limits.MEGABYTE if name.endswith("BYTES") else limit) in documented, (
                name
            )


def test_the_validation_page_is_current():
    assert runpy.run_path(ROOT / "docs/make_validation.py")["page"]() == page("validation.md")


def test_the_architecture_page_names_files_that_exist():
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    paths = re.findall(r"`(\w+/[\w/.]+)`", page)
    assert len(paths) > 20
    assert [
        p for p in paths if not ((ROOT / p).exists() or (ROOT / "uncbudget" / p).exists())
    ] == []
