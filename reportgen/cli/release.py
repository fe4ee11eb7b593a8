"""`reportgen release`"""


def command() -> None:
    raise NotImplementedError
