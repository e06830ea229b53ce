"""The results of Limelight OS 2027. None has come from a real camera yet."""
