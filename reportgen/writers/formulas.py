"""Formulas from LaTeX notation to Typst, MathML and Word's OMML, in one run of pandoc."""

from __future__ import annotations

import json
import os
import re
import subprocess
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import TypeAlias

from reportgen.document.nodes import Equation
from reportgen.document.walk import find
from reportgen.errors import InputError, Problem, raise_if_any
from reportgen.exhibits.text import Math
from reportgen.writers.formulas_allowed import refusal


@dataclass(frozen=True)
class Formula:
    """`typst` is what stands between the dollar signs; `mathml` is a `<math>` element; `omml` is an `<m:oMath>`
    element, displayed or not, that declares its own namespaces."""

    typst: str
    mathml: str
    omml: str


Formulas: TypeAlias = Mapping[tuple[str, bool], Formula]
"""Keyed by the LaTeX notation and whether it is displayed."""

# Each format is written once for all formulas, with a word between them to split on.
_SCRIPT = """
local asked, blocks = pandoc.json.decode(io.read('a'), false), {}
for _, item in ipairs(asked.formulas) do
  table.insert(blocks, pandoc.Para{pandoc.Math(item[2] and 'DisplayMath' or 'InlineMath', item[1])})
  table.insert(blocks, pandoc.Para{pandoc.Str('NEXTFORMULA')})
end
local document = pandoc.Pandoc(blocks)
local written = {
  pandoc.write(document, 'typst', {wrap_text = 'none'}),
  pandoc.write(document, 'html', {wrap_text = 'none', html_math_method = 'mathml'}),
}
for _, entry in ipairs(asked.word and pandoc.zip.Archive(pandoc.write(document, 'docx')).entries or {}) do
  if entry.path == 'word/document.xml' then written[3] = entry:contents() end
end
io.write(pandoc.json.encode(written))
"""
_NAMESPACES = (
    'xmlns:m="http://schemas.openxmlformats.org/officeDocument/2006/math" '
    'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
)
# Pandoc does not read u_{\rm c}, which many still write.
_OLD_FACES = re.compile(r"\{\s*\\(rm|bf|it)\b\s*([^{}]*)\}")
# Strings, escaped characters, and the few calls that pandoc itself writes for spacing and boxes.
_HARMLESS = re.compile(r'\\.|"(?:\\.|[^"\\])*"|#(?:none|h\([-\d.]+em\)|box\()|(?<=size: )#\d+%', re.S)
# Pandoc magnifies large brackets where they should grow, and has names that Typst has since dropped.
_OUTDATED = re.compile(
    r'"(?:\\.|[^"\\])*"|#scale\(x: (\d+%), y: \d+%\)\[(\\.|[^]\\"#]+)\]|\bsect\b|\b(?:dot|minus|times|plus)\.circle\b'
)


def formulas_in(tree: object) -> tuple[tuple[Math, ...], tuple[Math, ...]]:
    """The inline and the displayed formulas of a document, a table, or a tuple of them."""
    inline, display = [], []
    nodes = find(tree, (Math, Equation))  # type: ignore[arg-type,var-annotated]
    for node in nodes:
        if isinstance(node, Equation):
            display.append(next(nodes))
        else:
            inline.append(node)
    return tuple(inline), tuple(display)


def convert(inline: Iterable[Math], display: Iterable[Math], *, word: bool = True) -> Formulas:
    """Convert the formulas, or raise one error for all that are refused or malformed. Only `word` gives `omml`."""
    wanted = [(math, False) for math in inline] + [(math, True) for math in display]
    refused = {tex for tex in {math.tex for math, _ in wanted} if refusal(Math(tex))}
    keys = sorted({(math.tex, shown) for math, shown in wanted if math.tex not in refused})
    converted = {key: formula for key, formula in zip(keys, _run_pandoc(keys, word), strict=True) if formula}
    raise_if_any(refusal(math) or _malformed(math) for math, shown in wanted if (math.tex, shown) not in converted)
    return converted


def _malformed(math: Math) -> Problem:
    return Problem(
        math.place,
        f"The formula '{math.tex}' cannot be typeset.",
        r"Check that each command has its arguments, each \left its \right, and no symbol two subscripts.",
    )


def _run_pandoc(keys: list[tuple[str, bool]], word: bool) -> list[Formula | None]:
    if not keys:
        return []
    formulas = [(_OLD_FACES.sub(r"{\\math\1{\2}}", tex), shown) for tex, shown in keys]
    done = subprocess.run(
        [_executable(), "lua", "-E", "-e", _SCRIPT],
        input=json.dumps({"formulas": formulas, "word": word}).encode("ascii"),
        capture_output=True,
        check=False,
    )
    if done.returncode:
        reason = done.stderr.decode("utf-8", "replace").strip()
        raise InputError(Problem(None, f"pandoc failed on the formulas: {reason}", "Reinstall pypandoc-binary."))
    written = (text.split("NEXTFORMULA")[:-1] for text in json.loads(done.stdout))
    return [_formula(*forms) for forms in zip(*written, strict=True)]


def _formula(typst: str, html: str, word: str = "") -> Formula | None:
    """Pandoc leaves what it cannot convert as text, which has none of these wrappers."""
    markup = re.fullmatch(r"\s*\$(.*)\$\s*", typst, re.S)
    mathml = re.search(r"<math.*</math>", html, re.S)
    omml = re.search(r"<m:oMath>(.*</m:oMath>)", word, re.S)
    if not (markup and mathml and (omml or not word)):
        return None
    source = _OUTDATED.sub(_up_to_date, markup[1].strip())
    if re.search(r'[#"]', _HARMLESS.sub("", source)):
        return None
    return Formula(source, mathml[0], f"<m:oMath {_NAMESPACES}>{omml[1]}" if omml else "")


def _up_to_date(match: re.Match[str]) -> str:
    if match[1]:
        bracket = "\\" + match[2] if match[2] in "{}" else match[2]
        return "" if bracket == "." else f"stretch({bracket}, size: #{match[1]})"
    return match[0] if match[0].startswith('"') else match[0].replace("sect", "inter").replace(".circle", ".o")


def _executable() -> str:
    """The pandoc inside pypandoc-binary, found without importing that package."""
    spec = find_spec("pypandoc")
    if spec and spec.origin:
        path = Path(spec.origin).parent / "files" / ("pandoc.exe" if os.name == "nt" else "pandoc")
        if path.is_file():
            return str(path)
    raise InputError(Problem(None, "pandoc, which sets formulas, is missing.", "Run: pip install pypandoc-binary"))
