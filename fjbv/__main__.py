"""``python -m fjbv`` is the ``fjbv`` command."""

from fjbv.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
