"""Keeps programs that were written against release 0.1 working. See table.py.

Importing this installs an import hook. Nothing else in the project uses the old names.
"""

import importlib
import inspect
import sys
from collections.abc import Callable, Sequence
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any, TypeVar

from compat import attributes
from compat.table import MOVED

C = TypeVar("C", bound=type)
T = TypeVar("T")


def keeps_old_attributes(cls: C) -> C:
    """Gives a class's objects the attributes of the class with its name in attributes.py."""
    for name, attribute in vars(getattr(attributes, cls.__name__)).items():
        if not name.startswith("_"):
            setattr(cls, name, attribute)
    return cls


def upgrade_config(old: Any) -> Any:
    """The robot that a constants.py of release 0.1 describes, given its RobotConfig."""
    return importlib.import_module("compat.old_constants").upgrade(old)


def build_container(kind: Callable[..., T], config: Any, devices: Any, calibration: Any) -> T:
    """A RobotContainer of release 0.1 takes only the first two."""
    if len(inspect.signature(kind).parameters) != 2:
        return kind(config, devices, calibration)
    built: T = importlib.import_module("compat.container").build(kind, config, devices)
    return built


def _public_names(module: str) -> list[str]:
    """For `from module import *`: its present names, and those that it had."""
    names = set(vars(sys.modules[module]))
    for place in MOVED[module]:
        names |= set(place if isinstance(place, dict) else vars(importlib.import_module(place)))
    return sorted(name for name in names if not name.startswith("_"))


def _look_up(module: str, name: str) -> Any:
    if name == "__all__" and "__path__" not in vars(sys.modules[module]):
        return _public_names(module)
    for place in () if name.startswith("__") else MOVED[module]:
        if isinstance(place, dict):
            if name in place:
                new_module, _, new_name = place[name].partition(":")
                return getattr(importlib.import_module(new_module), new_name)
        # `from package import module` asks the package first, and must not load its old contents.
        elif not _is_submodule(module, name) and hasattr(
            found := importlib.import_module(place), name
        ):
            return getattr(found, name)
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


def _is_submodule(package: str, name: str) -> bool:
    path = vars(sys.modules[package]).get("__path__")
    return path is not None and PathFinder.find_spec(f"{package}.{name}", path) is not None


def _serve_old_names(module: ModuleType) -> None:
    vars(module)["__getattr__"] = lambda name: _look_up(module.__name__, name)


class _OldModules(MetaPathFinder, Loader):
    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in MOVED:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None or spec.loader is None:  # gone, or only a folder of stale bytecode is left
            return ModuleSpec(name, self, is_package=any(k.startswith(f"{name}.") for k in MOVED))
        run = spec.loader.exec_module

        def run_and_serve(module: ModuleType) -> None:
            run(module)
            _serve_old_names(module)

        spec.loader.exec_module = run_and_serve  # type: ignore[method-assign]
        return spec

    def exec_module(self, module: ModuleType) -> None:
        first, *others = MOVED[module.__name__]
        if isinstance(first, str) and not others and not hasattr(module, "__path__"):
            # The very same module, so that setting one of its constants still has its effect.
            sys.modules[module.__name__] = importlib.import_module(first)
        else:
            _serve_old_names(module)


sys.meta_path.insert(0, _OldModules())
for _name in MOVED.keys() & sys.modules.keys():  # those whose import led here
    _serve_old_names(sys.modules[_name])
