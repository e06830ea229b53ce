"""The baseline for shots: the program that a good team would write. See docs/baselines.md."""
