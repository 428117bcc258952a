"""strength.yaml at each row of a CSV file, as a loop over GTC's uncertain numbers."""

import csv
import math
import sys

from GTC import ureal

with open(sys.argv[1], newline="") as specimens:
    writer = csv.writer(sys.stdout)
    writer.writerow(["specimen", "d", "Fm", "Rm", "Rm_u", "Rm_k", "Rm_U"])
    for row in csv.DictReader(specimens):
        d, reading = ureal(float(row["d"]), 0.5 / math.sqrt(3)), float(row["Fm"])
        force = (
            ureal(reading, 0.52, 50)
            + ureal(0, 0.01 * reading / math.sqrt(3), 50)
            + ureal(0, 0.0015 * reading, 50)
            + ureal(0, 1 / math.sqrt(12))
        )
        strength = 1000 * force / (math.pi * d**2 / 4)
        writer.writerow([*row.values(), strength.x, strength.u, 2, 2 * strength.u])
