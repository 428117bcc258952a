"""Questions asked of results: checks, conformity, diff, solve and cmc."""
