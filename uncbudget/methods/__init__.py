"""Evaluating a compiled model by the GUM and by Monte Carlo."""
