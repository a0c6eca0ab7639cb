"""`cfsverify check` and `cfsverify fit`."""

import typer


def register(app: typer.Typer) -> None:
    pass
