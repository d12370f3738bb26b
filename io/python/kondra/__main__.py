"""The `kondra` command."""
import signal
import sys

from ._native import command


def main() -> int:
    # The command cleans up after Ctrl-C by itself, and then dies of it.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return command(["kondra", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
