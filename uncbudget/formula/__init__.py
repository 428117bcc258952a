"""Formulas: the parser, the expression graph and its exact derivatives."""
