"""`python3 -m ir_tracking`, which is the ir-tracking command."""

from ir_tracking.process import run


def main() -> None:
    run("ir_tracking.cli.main")


if __name__ == "__main__":
    main()
