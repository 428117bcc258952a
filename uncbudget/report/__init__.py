"""Rounding, and one module for each output format. Renderers compute no results."""
