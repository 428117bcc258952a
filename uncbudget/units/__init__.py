"""Units: reading them, and the rules for calculating with quantities that have them."""
