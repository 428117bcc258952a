"""Instrument files, and what an input gains from naming one."""
