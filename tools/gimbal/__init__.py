"""The gimbal's commands: `tagshot gimbal`, `detect` and `coprocessor`."""
