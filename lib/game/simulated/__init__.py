"""REBUILT as the simulation plays it: the fuel, its flight and the score. Not for robot code."""
