"""Read networks and node values from files as people save them, and write results."""
