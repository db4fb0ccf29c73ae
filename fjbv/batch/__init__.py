"""Run the evaluation notebook through papermill. The commands are the interface, not this code."""
