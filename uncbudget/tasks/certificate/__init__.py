"""A job's results and details, with every figure as a certificate states it."""
