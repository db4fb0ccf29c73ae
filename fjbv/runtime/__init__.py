"""What a computation may use and what it shows while it runs: memory, threads and progress."""
