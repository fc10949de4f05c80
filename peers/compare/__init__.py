"""Runs rosterd beside other solvers, on the same problems, threads and time."""
