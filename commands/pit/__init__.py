"""Test mode's tools: the pit check, SysId and the wheel-radius measurement."""

from commands.pit.controls import PitTools

__all__ = ["PitTools"]
