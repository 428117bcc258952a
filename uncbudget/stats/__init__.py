"""Statistics with arrays in and arrays out; nothing here knows about budgets."""
