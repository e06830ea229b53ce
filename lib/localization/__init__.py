"""From Limelight arrays and odometry to a field pose. Start reading at localizer.py."""
