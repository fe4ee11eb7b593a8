import datetime

import numpy as np
import pytest

from reportgen.document.nodes import Field, Form, Paragraph
from reportgen.errors import InputError, Place, Problem
from reportgen.exhibits.text import Math, Styled

MACRO = "{% macro m() %}*a*{% endmacro %}\n"
A = Styled("italic", "a")


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("{{ '*a*' }}{{ '*' ~ 'b*' }}", "*a**b*"),
        ("{{ m() ~ v }}", (A, "<*&*>")),
        ("{{ v + m() }}", ("<*&*>", A)),
        ("{{ [m(), v] | join(v) }}", (A, "<*&*><*&*>")),
        ("{{ [m(), v] | listed }}", (A, " and <*&*>")),
        ("{% set b %} *a* {{ v }} {% endset %}({{ b | trim }})", ("(", A, " <*&*>)")),
        ("{% filter upper %}x {{ v }}{% endfilter %}", "X <*&*>"),
        ("{% call echo(v) %}x{% endcall %}", "<*&*>"),
        ("{% macro w() %}**{{ caller() }}**{% endmacro %}{% call w() %}{{ v }}{% endcall %}", Styled("bold", "<*&*>")),
        ("{% set b %}{{ '' }}\n{% endset %}{{ 'full' if b else 'empty' }}", "empty"),
        ("{{ x ~ ' = ' ~ -3 }}", (Math("x"), " = −3")),
        ("{{ whole }}{{ 'no' if false }}", "7"),
        ("{{ '{{ v }}' }}", "{{ v }}"),
        ("{{ '%.1f' | format(1.25) }} {{ '{:03d}'.format(7) }}", "1.2 007"),
    ],
)
def test_values_stay_text_while_prose_stays_markdown(folder, source, expected):
    values = {"v": "<*&*>", "x": Math("x"), "whole": np.int64(7), "echo": lambda text, caller: text}
    assert folder.text(MACRO + source, **values) == expected


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("{{ -1.005 | fixed(2) }} {{ -0.004 | fixed(2) }} {{ 3 | fixed(1) }}", "−1.01 0.00 3.0"),
        ("{{ 0.00000001 | fixed(9) }}", "0.000\u202f000\u202f010"),
        ("{{ ['A'] | listed }}; {{ 'ABC' | list | map('lower') | listed('or') }}{{ [] | listed }}", "A; a, b or c"),
        ("{{ 'a' | sentence }} {{ 'b.' | sentence }}{{ '' | sentence }}", "a. b."),
        ("{{ count(1, 'result') | upper_first }}, {{ count(12, 'result') }}", "One result, twelve results"),
        ("{{ count(13, 'datum', 'data') }}, {{ count(0, 'laboratory') }}", "13 data, no laboratories"),
        ("{{ m() | upper_first | sentence }}", (Styled("italic", "A"), ".")),
    ],
)
def test_filters_and_functions_word_a_value(folder, source, expected):
    assert folder.text(MACRO + source) == expected


def test_a_form_is_made_of_fields(folder):
    source = (
        MACRO
        + "{{ form([field(m(), 3), field('Sealed', choices=['yes', 'no'])], [field('Note', lines=4)], title='T') }}"
    )
    rows = ((Field(A, "3"), Field("Sealed", choices=("yes", "no"))), (Field("Note", lines=4),))
    assert folder.blocks(source) == (Form(rows, "T"),)


def test_an_empty_paragraph_vanishes(folder):
    assert folder.blocks("{{ '' }}\n\n*{{ () }}* {{ [] }}\n\na") == (Paragraph("a"),)


@pytest.mark.parametrize(
    ("expression", "said"),
    [
        ("none", "absent"),
        ("'a' ~ none", "absent"),
        ("['a', none] | join", "absent"),
        ("['a', none] | listed", "absent"),
        ("none | fixed(1)", "absent"),
        ("field('a', none)", "absent"),
        ("none | upper", "Only plain text"),
        ("'%s' % none", "Only plain text"),
        ("'{}'.format(none)", "Only plain text"),
        ("1.5", "fixed(2)"),
        ("1.5 | string", "fixed(2)"),
        ("nan | fixed(2)", "not finite"),
        ("'%f' | format(nan)", "not finite"),
        ("true", "yes-or-no"),
        ("['a']", "listed"),
        ("day", "type date"),
        ("contents", "brackets"),
        ("titel", "The name 'titel' is not known. Did you mean 'title'?"),
        ("ref(titel)", "Did you mean 'title'?"),
        ("day.yaer", "no part 'yaer'. Did you mean 'year'?"),
        ("1 // 0", "divides by zero"),
        ("title | nonsense", "nonsense"),
        ("title | safe", "safe"),
        ("1 +", "syntax"),
        ("title.__class__", "not allowed"),
        ("[].append(1)", "not allowed"),
        ("path.read_text()", "not allowed"),
        ("range(10 ** 7) | list", "Range too big"),
        ("9 ** (9 ** 9)", "too large"),
        ("'a' * 10 ** 9", "too large"),
        ("'a'.ljust(10 ** 9)", "not allowed"),
        ("'%999999999d' % 1", "too wide"),
    ],
)
def test_a_wrong_expression_has_its_line(folder, expression, said):
    values = {"title": "T", "nan": float("nan"), "day": datetime.date(2020, 1, 2), "path": folder.path}
    error = folder.error(f"{{% macro m() %}}\na\n{{{{ {expression} }}}}\n{{% endmacro %}}\n{{{{ m() }}}}", **values)
    assert error.startswith("templates/main.md, line 3: ")
    assert said in error


@pytest.mark.parametrize(
    ("source", "said"),
    [
        ("{% macro m() %}{{ m() }}{% endmacro %}{{ m() }}", "calls itself"),
        ("{% include 'main.md' %}", "calls itself"),
        ("{% for a in range(99999) %}{% for b in range(99999) %}{% endfor %}{% endfor %}", "too many steps"),
        ("{% for a in range(99999) %}" + "word " * 100 + "{% endfor %}", "prints more than"),
        ("{% set n = namespace(s='a') %}{% for a in range(99) %}{% set n.s = n.s ~ n.s %}{% endfor %}", "too long"),
        ("{% autoescape true %}{% endautoescape %}", "not available"),
    ],
)
def test_a_runaway_template_is_stopped(folder, source, said):
    error = folder.error(source)
    assert error.startswith("templates/main.md, line 1: ")
    assert said in error


def test_an_input_error_of_a_called_object_passes_through(folder):
    problem = Problem(Place("data/a.csv", 4), "Wrong.")

    def fail():
        raise InputError(problem)

    assert folder.problems("{{ fail() }}", fail=fail) == (problem,)
