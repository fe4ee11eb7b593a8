"""Part of reportgen."""


def main() -> None: ...
