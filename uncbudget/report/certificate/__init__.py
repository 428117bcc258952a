"""A certificate as PDF, HTML or a Digital Calibration Certificate."""
