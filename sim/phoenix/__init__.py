"""The back end of `robotpy sim`: the shipping devices on CTRE's simulated firmware."""
