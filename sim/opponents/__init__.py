"""The other robots on the field, and the people who drive them."""
