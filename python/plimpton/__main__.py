"""`python -m plimpton` runs the command, which may not be on the PATH."""

import os
import subprocess
import sys

from ._build import _command


def main() -> None:
    """Run the command with this process's arguments, and end as it ends."""
    try:
        arguments = [_command(), *sys.argv[1:]]
    except FileNotFoundError as error:
        sys.exit(f"error: {error}")
    if os.name == "posix":
        # The command takes this process's place, and so gets its signals.
        os.execv(arguments[0], arguments)
    sys.exit(subprocess.call(arguments))


if __name__ == "__main__":
    main()
