"""Remakes the table of the validation page from the examples: python docs/make_validation.py"""

from pathlib import Path

from uncbudget.report.tasks.selftest import SEEN, beside_the_printed, name_of, shown
from uncbudget.tasks.selftest import examples

PAGE = Path(__file__).resolve().parent / "validation.md"
START = "## The examples\n"


def rows(citation, cases):
    lead = [
        f"[{citation}](../uncbudget/published/{cases[0].name}.expect.json)",
        SEEN[cases[0].seen],
    ]
    for case in cases:
        for number, figure in enumerate(shown(case)):
            expected = beside_the_printed(figure.expected, figure)
            note = figure.note or ("" if number else case.remark)
            yield [*lead, f"`{name_of(figure)}`", figure.printed, expected, note]
            lead = ["", ""]


def page():
    found = examples()
    cases = [case for each in found.values() for case in each]
    data_sets = sum(citation.startswith("NIST StRD") for citation in found)
    seen = [each[0].seen for each in found.values()]
    table = [row for citation, each in found.items() for row in rows(citation, each)]
    return (
        f"{PAGE.read_text(encoding='utf-8').partition(START)[0]}{START}\n"
        f"There are {len(found)} examples: {len(found) - data_sets} from standards, guides and "
        f"papers, "
        f"and {data_sets} of NIST's reference data sets for fits.\n"
        f"An example that is worked in several ways counts once, so they take {len(cases)} "
        f"budgets. "
        f"The document itself was seen for {seen.count('yes')},\nand not for {seen.count('no')}; "
        f"for {seen.count('unrecorded')} that is not recorded.\n\n"
        "| Example | Document | Figure | Printed | Expected | Note |\n|---|---|---|---|---|---|\n"
    ) + "".join(f"| {' | '.join(row)} |\n" for row in table)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
