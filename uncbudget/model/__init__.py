"""From a budget as written to error sources and one expression graph."""
