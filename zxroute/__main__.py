"""Runs the command as `python -m zxroute`."""

from zxroute.cli import main

if __name__ == "__main__":
    main()
