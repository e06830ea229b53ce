"""The drivers and the drive team. They see the true robot, as people would."""
