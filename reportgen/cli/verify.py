"""`reportgen verify`"""


def command() -> None:
    raise NotImplementedError
