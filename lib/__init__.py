"""Pure maths and protocols: no devices and no clock. Imports here are relative, so the
folder can be copied into another project under any name."""

if __name__ == "lib":
    import compat  # noqa: F401
