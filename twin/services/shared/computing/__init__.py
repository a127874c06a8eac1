"""Running a server's long computations in other processes, a bounded number at a time."""
