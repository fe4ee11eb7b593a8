"""`reportgen check`"""


def command() -> None:
    raise NotImplementedError
