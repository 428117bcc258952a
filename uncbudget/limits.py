"""Sizes past which input is refused at once. All lie well above real use."""

from uncbudget.errors import Place, error

MEGABYTE = 1024 * 1024

BUDGET_BYTES = 4 * MEGABYTE
TABLE_BYTES = 256 * MEGABYTE
WORKBOOK_UNPACKED_BYTES = 256 * MEGABYTE
YAML_DEPTH = 40
XML_DEPTH = 100
CERTIFICATE_BYTES = 32 * MEGABYTE
YAML_VALUES = 250_000
FORMULA_LENGTH = 200_000
FORMULA_DEPTH = 60
FORMULA_EXPONENT = 1000
FUNCTION_DEPTH = 15
FUNCTION_STEPS = 100_000
UNKNOWNS = 200
UNKNOWNS_TOGETHER = 12
UNIT_LENGTH = 100
UNIT_EXPONENT = 20
INPUTS = 20_000
OUTPUTS = 2000
CORRELATED_COMPONENTS = 2000
READINGS = 5_000_000
POINTS = 5_000_000
TABLE_COLUMNS = 2000
FIT_DEGREE = 10
FIT_PARAMETERS = 25
TRIALS = 2_000_000_000
LINK_DEPTH = 30
SOLVE_POINTS = 2000
CERTIFICATE_POINTS = 2000
# Bytes that Monte Carlo needs for each trial and output.
MEMORY_PER_TRIAL = 10
# Squares of anything outside this range overflow or vanish in double precision.
SMALLEST_U, LARGEST_U = 1e-140, 1e140


def enforce(size: int, limit: int, what: str, place: Place | None, hint: str) -> None:
    if size > limit:
        raise error(f"more than {limit} {what}, which is the limit", place, hint)
