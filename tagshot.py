"""Entry point of the `tagshot` command.

The program's folders have plain names (`lib`, `commands`), as a robot project's do. A wheel keeps
them inside one `tagshot` package, with this file as its `__init__.py`, so in a checkout and in an
install alike they are found beside this file.
"""

import sys
from pathlib import Path


def main() -> int:
    sys.path.insert(0, str(Path(__file__).resolve().parent))
    from tools import cli

    return cli.main()


if __name__ == "__main__":
    sys.exit(main())
