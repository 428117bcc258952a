"""From a digital certificate to an instrument."""

from pathlib import Path

import pytest
import yaml
from helpers import near, run, run_json, write


def real(ref_type, values, unit=r"\kelvin", uncertainty=""):
    return (
        f'<quantity refType="basic_{ref_type}"><si:realListXMLList>'
        f"<si:valueXMLList>{values}</si:valueXMLList><si:unitXMLList>{unit}</si:unitXMLList>"
        f"{uncertainty}</si:realListXMLList></quantity>\n"
    )


def expanded(size, k=2, p=0.95):
    return (
        f"<si:expandedUncXMLList><si:uncertaintyXMLList>{size}</si:uncertaintyXMLList>"
        f"<si:coverageFactorXMLList>{k}</si:coverageFactorXMLList>"
        f"<si:coverageProbabilityXMLList>{p}</si:coverageProbabilityXMLList></si:expandedUncXMLList>"
    )


def document(table, conditions=""):
    return f"""<?xml version="1.0" encoding="utf-8"?>
<digitalCalibrationCertificate xmlns="https://ptb.de/dcc" xmlns:si="https://ptb.de/si"
 schemaVersion="3.1.1">
<administrativeData><coreData><uniqueIdentifier>0042</uniqueIdentifier></coreData>
<items><item><name><content lang="de">Fühler</content>
<content lang="en">Probe: "no. 2" #b</content></name></item></items></administrativeData>
<measurementResults><measurementResult><influenceConditions>{conditions}</influenceConditions>
<results><result><name><content>As left</content></name><data><list>
{table}</list></data></result></results></measurementResult></measurementResults>
</digitalCalibrationCertificate>"""


REFERENCE = real("referenceValue", "0.00 100.00", r"\degreecelsius")
MEASURED = real("measuredValue", "0.10 99.80", r"\degreecelsius")
ERRORS = real("measurementError", "100 -200", r"\milli\kelvin", expanded(50))
PLAIN = document(REFERENCE + MEASURED + ERRORS)


def imported(text, *options):
    done = run("import", write(text, "c.xml"), *options)
    return yaml.safe_load(done.stdout), done.stderr


def test_errors_come_in_the_unit_of_the_readings():
    found, told = imported(PLAIN)
    assert (found["instrument"], found["unit"]) == ('Probe: "no. 2" #b', "°C")
    figures = {key: found["certificate"][key] for key in ("at", "error", "U", "k")}
    assert figures == {"at": [0.1, 99.8], "error": [0.1, -0.2], "U": 0.05, "k": 2}
    assert "dof" not in found["certificate"]
    assert "no signature was verified" in told
    assert "warning" not in told
    assert imported(PLAIN.replace("utf-8", "utf-16").encode("utf-16"))[0] == found


def test_our_own_certificate_gives_back_its_corrections_and_u():
    run("init", "laboratory", "-o", "lab")
    job = "lab/pressure-gauge.yaml"
    run("certificate", job, "--details", "lab/jobs/K-2026-0042.yaml", "-o", "c.xml")
    run("import", "c.xml", "-o", "gauge.yaml")
    before = run_json("eval", job)["points"]
    readings = [round(each["inputs"]["ind"]["value"], 4) for each in before]
    use = f"model: y = p\ninputs: {{p: {{instrument: gauge.yaml}}}}\npoints: {{p: {readings}}}"
    after = run_json("eval", write(use))
    assert after["instruments"][0]["certificate"] == "K-2026-0042"
    for old, new in zip(before, after["points"], strict=True):
        stated = old["outputs"]["E"]["reported"]
        assert new["inputs"]["p"]["instrument"]["correction"] == near(-float(stated["value"]))
        assert new["outputs"]["y"]["reported"]["U"] == stated["U"]


def test_before_and_after_adjustment():
    earlier = REFERENCE + MEASURED.replace("0.10", "0.90") + ERRORS.replace("100 ", "900 ")
    text = document(
        REFERENCE + MEASURED + ERRORS,
        f"<influenceCondition><status>beforeAdjustment</status><data><list>{earlier}</list></data>"
        "</influenceCondition>",
    )
    told = run("import", write(text, "c.xml"), status=2).stderr
    assert "1: before adjustment; 2: As left" in told
    found, told = imported(text, "--item", "as left")
    assert (found["certificate"]["error"][0], "warning" in told) == (0.1, False)
    assert "not carried over: the results `before adjustment`" in told
    found, told = imported(text, "--item", 1)
    assert (found["certificate"]["error"][0], "no longer hold" in told) == (0.9, True)


def one(ref_type, value, more=""):
    return (
        f'<quantity refType="basic_{ref_type}"><si:real><si:value>{value}</si:value>'
        f"<si:unit>\\gram</si:unit>{more}</si:real></quantity>"
    )


ONE_U = expanded(0.002).replace("XMLList", "")


def test_a_list_for_each_point():
    rows = (
        f"<list>{one('measuredValue', x)}{one('measurementError', e, ONE_U)}</list>"
        for x, e in ((10, 0.01), (20, 0.03))
    )
    found = imported(document("".join(rows)))[0]["certificate"]
    assert (found["at"], found["error"]) == ([10, 20], [0.01, 0.03])


@pytest.mark.parametrize(("stated", "u"), [("0.005", ONE_U), ("-0.005", ONE_U), ("0.005", "")])
def test_a_weight_has_its_measured_value_whatever_the_sign_of_its_error(stated, u):
    table = one("nominalValue", 100) + one("measuredValue", "100.005", ONE_U)
    run(
        "import",
        write(document(table + one("measurementError", stated, u)), "c.xml"),
        "-o",
        "w.yaml",
    )
    found = run_json("eval", write("inputs: {m: {value: 100, instrument: w.yaml}}"))["outputs"]["m"]
    assert (found["value"], found["u"]) == near((100.005, 0.001))


def test_relative_errors_are_read_where_the_figures_show_of_what():
    table = real("referenceValue", "50.00 200.00") + real("measuredValue", "50.50 199.00")
    errors = real("measurementError", "1.00 -0.50", r"\percent", expanded(0.1))
    found, told = imported(document(table + errors))
    found = found["certificate"]
    assert "not simply" not in told
    assert (found["error"], found["U"]) == ([0.5, -1], [0.05, 0.2])
    of_span = document(table + errors.replace("1.00 ", "0.25 "))
    coarse = of_span.replace("50.00 200.00", "50 200")
    too_small_to_tell = document(
        table.replace("50.50 199.00", "50.00 200.00") + errors.replace("1.00 -0.50", "0.00 0.00")
    )
    for text in (of_span, coarse, too_small_to_tell):
        assert "do not show to what" in run("import", write(text, "c.xml"), status=2).stderr


def test_dof_follow_from_k():
    """EA-4/02, table E.1."""
    text = PLAIN.replace(expanded(50), expanded(50, "2.28 2.87", 0.9545))
    assert imported(text)[0]["certificate"]["dof"] == [10, 4]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("100 -200", "-100 200", "a correction's sign"),
        ("0.00 100.00", "0.00 0.00", "more than once"),
        (REFERENCE, REFERENCE + real("frequency", "50 60", r"\hertz"), "also has frequency"),
        (">0042", ">DRAFT 0042", "a draft"),
    ],
    ids=lambda text: text[:12],
)
def test_what_is_doubtful_is_a_warning(old, new, expected):
    lines = imported(PLAIN.replace(old, new))[1].splitlines()
    assert any(expected in line and "warning" in line for line in lines)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (
            "?>",
            '?><!DOCTYPE d [<!ENTITY e SYSTEM "c.xml">]>',
            "c.xml:1: error: this file has a DTD",
        ),
        ("0042", "&e;", "undefined entity"),
        ("</results>", "", "not well-formed"),
        ("3.1.1", "2.4.0", "only 3.x"),
        ("digitalCalibrationCertificate", "other", "no certificate"),
        ("basic_measurementError", "gp_other", "no quantity that is marked"),
        (expanded(50), "", "no uncertainty"),
        (MEASURED, "", "no measured values"),
        ("100 -200", "100 NaN", "c.xml:11: error: `NaN`"),
        ("100 -200", "100", "has 1 values"),
        (">50<", ">50 60 70<", "3 entries"),
        (">50<", ">-50<", "cannot be carried over"),
        ("0.10 99.80", "0.10 0.10", "stands twice"),
        (r"\degreecelsius", "|°F", "not one known unit"),
        (r"\milli\kelvin", r"\ohm", "do not convert"),
        ("<list>", "<list>" * 200, "nesting"),
    ],
    ids=lambda text: text[:12],
)
def test_what_cannot_be_read_is_named(old, new, expected):
    assert expected in run("import", write(PLAIN.replace(old, new), "c.xml"), status=2).stderr


@pytest.mark.parametrize("encoding", ["GBK", "Shift_JIS", "utf-16"])
def test_the_encoding_that_the_file_declares(encoding):
    text = PLAIN.replace("utf-8", encoding).replace("Fühler", "a").replace("Probe", "温度")
    Path("c.xml").write_bytes(text.encode(encoding))
    assert yaml.safe_load(run("import", "c.xml").stdout)["instrument"].startswith("温度")
