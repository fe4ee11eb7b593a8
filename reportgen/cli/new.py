"""`reportgen new`"""


def command() -> None:
    raise NotImplementedError
