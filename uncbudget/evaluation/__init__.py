"""From a compiled model to a Result: runs the methods and the checks, and assembles the figures."""
