"""The `tieout` command, which `python -m tieout` also runs."""

import signal
import sys

from . import _native


def main() -> int:
    """Run the program with the process's arguments, and give its exit status."""
    # Python would only take note of Ctrl+C, and `--watch` would never stop.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.main(["tieout", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
