from tests.logs.conftest import replay

__all__ = ["replay"]
