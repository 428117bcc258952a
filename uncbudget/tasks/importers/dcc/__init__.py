"""An instrument's file from a Digital Calibration Certificate."""
