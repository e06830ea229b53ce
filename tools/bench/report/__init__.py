"""`tagshot bench report`."""
