"""Reads, compares and draws the results of DGDissipation."""
