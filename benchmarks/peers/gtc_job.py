"""The example laboratory's pressure gauge at each row of a CSV file, as a loop over GTC."""

import bisect
import csv
import math
import sys

from GTC import reporting, type_a, ureal

AT = [0, 20, 40, 60, 80, 100]
CORRECTION = [0, 0.002, 0.004, 0.005, 0.005, 0.004]
EXPANDED = [0.002, 0.003, 0.005, 0.007, 0.009, 0.011]
TWO_SIGMA = 100 * math.erf(math.sqrt(2))


def limits(half_width):
    return ureal(0, half_width / math.sqrt(3))


def reference(reading):
    below, above = bisect.bisect_right(AT, reading) - 1, bisect.bisect_left(AT, reading)
    share = (reading - AT[below]) / (AT[above] - AT[below]) if above > below else 0
    correction = CORRECTION[below] + share * (CORRECTION[above] - CORRECTION[below])
    certified = ureal(reading + correction, max(EXPANDED[below], EXPANDED[above]) / 2)
    return certified + limits(5e-5 * reading + 0.002) + limits(5e-5 if reading <= 10 else 5e-4)


head = (860 + limits(10)) * 9.81 * (0.04 + limits(0.005)) / 1e5
with open(sys.argv[1], newline="") as job:
    rows, writer = csv.reader(job), csv.writer(sys.stdout)
    next(rows)
    writer.writerow(["ref", "ind", "E", "E_u", "E_k", "E_U", "E_decision"])
    for row in rows:
        reading, *readings = map(float, row)
        ref, shown = reference(reading), type_a.estimate(readings) + limits(0.005)
        error = shown - ref - head
        k = reporting.k_factor(math.floor(min(error.df, 1e9)), TWO_SIGMA)
        expanded = max(k * error.u, 2e-4 * ref.x + 0.005)
        decision = "pass" if abs(error.x) <= 0.1 - expanded else "fail"
        writer.writerow([reading, shown.x, error.x, expanded / k, k, expanded, decision])
