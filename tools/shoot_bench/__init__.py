"""The parts of `tagshot bench shoot`."""
