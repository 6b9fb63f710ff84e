"""The result folders of taylor_green and of other solvers."""
