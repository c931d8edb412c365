"""`python -m lifetime_lab` is the lifetime-lab command."""

from lifetime_lab.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
