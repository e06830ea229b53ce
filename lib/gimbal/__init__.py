"""The gimbal's wire format and geometry. docs/gimbal.md describes both."""
