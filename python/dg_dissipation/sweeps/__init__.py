"""Sets of runs of taylor_green."""
