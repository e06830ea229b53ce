"""The simulated world. Robot code never reads anything here."""
