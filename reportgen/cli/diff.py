"""`reportgen diff`"""


def command() -> None:
    raise NotImplementedError
