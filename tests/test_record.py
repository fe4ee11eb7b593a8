import pickle
from dataclasses import dataclass, field, replace
from itertools import product

import pytest

from reportgen.record import record


def declared(decorator):
    @decorator
    class Mark:
        text: object
        size: float = 1.0
        place: int = field(default=0, compare=False, repr=False)

    return Mark


@record
class Empty:
    pass


ARGUMENTS = [("a",), ("a", 1.0, 7), ("a", 2.0), ("{0}'",), (("a", None),)]


@pytest.mark.parametrize(("one", "other"), list(product(ARGUMENTS, repeat=2)))
def test_a_record_prints_compares_and_hashes_as_a_frozen_dataclass(one, other):
    ours, peer = declared(record), declared(dataclass(frozen=True))
    assert repr(replace(ours(*one), size=3.0)) == repr(replace(peer(*one), size=3.0))
    assert (ours(*one) == ours(*other)) == (peer(*one) == peer(*other))
    assert len({ours(*one), ours(*other)}) == len({peer(*one), peer(*other)})


def test_records_of_different_kinds_differ():
    assert declared(record)("a") != declared(record)("a")
    assert Empty() != Empty
    assert {Empty(), pickle.loads(pickle.dumps(Empty()))} == {Empty()}


def test_without_eq_a_record_is_only_itself():
    mark = declared(record(eq=False, kw_only=True))
    assert len({mark(text=[]), mark(text=[])}) == 2
