"""What runs in test mode: the first power-on, the pit check, SysId and the wheel's radius."""
