"""What a formula may contain: notation that every engine sets, and nothing that reads, writes or defines."""

from __future__ import annotations

import re

from reportgen.errors import Problem
from reportgen.exhibits.text import Math

_NOTATION = """
    alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa varkappa lambda mu nu xi pi varpi rho
    varrho sigma varsigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi
    Omega varGamma varDelta varTheta varLambda varXi varPi varSigma varPhi varPsi varOmega
    arccos arcsin arctan arg cos cosh cot coth csc deg det dim exp gcd inf lg lim liminf limsup ln log max min Pr sec
    sin sinh sup tan tanh ker mod bmod pmod operatorname
    frac dfrac tfrac binom sqrt sum prod int iint iiint oint bigcup bigcap limits nolimits substack
    overset underset stackrel overbrace underbrace boxed displaystyle textstyle scriptstyle
    bar hat tilde vec dot ddot check breve acute grave mathring overline underline widehat widetilde overrightarrow
    mathrm mathit mathbf mathsf mathtt mathcal mathbb mathfrak boldsymbol bm mathop mathrel mathbin mathord
    text textrm textit textbf textsf texttt mbox rm bf it
    left right middle big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr
    langle rangle lvert rvert lVert rVert vert Vert lfloor rfloor lceil rceil lbrace rbrace lbrack rbrack
    pm mp times div cdot ast star circ bullet oplus ominus otimes odot cap cup setminus wedge vee land lor neg
    le leq ge geq ne neq ll gg leqslant geqslant lesssim gtrsim approx sim simeq cong equiv propto doteq triangleq
    in notin ni subset subseteq supset supseteq mid parallel perp not colon
    to gets mapsto rightarrow leftarrow leftrightarrow Rightarrow Leftarrow Leftrightarrow longrightarrow
    longleftarrow uparrow downarrow rightleftharpoons implies iff
    infty partial nabla hbar ell Re Im prime dagger top bot angle forall exists emptyset varnothing square
    dots ldots cdots vdots ddots quad qquad begin end
"""
COMMANDS = frozenset(_NOTATION.split())
ENVIRONMENTS = ("aligned", "gathered", "cases", "array", "matrix", "pmatrix", "bmatrix", "vmatrix")

_TOKEN = re.compile(r"\\(?:begin|end)\s*\{([^{}]*)\}|\\([A-Za-z]+)|\\.?|\^\^|[%#$\"&{}\x00-\x08\x0b-\x1f\x7f]", re.S)
# LaTeX stops at these.
_SCRIPT_IN_TEXT = re.compile(r"\\(?:text[a-z]{0,2}|mbox)\s*\{[^{}]*?(?<!\\)[_^]")
_DOUBLE_SCRIPT = re.compile(r"(?<!\\)([_^])\s*(?:(?:\\[A-Za-z]+)?\{[^{}]*\}|\\[A-Za-z]+|[^\\{\s])\s*\1")
_BARE_NUMBER = re.compile(r"((?<!\\)[_^]|\\sqrt)\s*([-+]?\d+\.\d+|[-+]\d+|\d{2,})")
_ESCAPES = frozenset("\\" + sign for sign in ",;:! \n{}|%#&_$")
_MENDS = {
    "%": r"Write \% for a per cent sign.",
    "#": r"Write \# for a number sign.",
    '"': "Write '' for a double prime, or use curly quotation marks.",
    "&": r"Put lines to be aligned between \begin{aligned} and \end{aligned}.",
    "\\\\": r"Put several lines between \begin{aligned} and \end{aligned}.",
}


def refusal(math: Math) -> Problem | None:
    r"""Why a formula cannot be used, if it cannot.

    >>> print(refusal(Math(r"\input{secret}")).message)
    The formula '\input{secret}' contains \input, which is not allowed in a formula.
    """
    if not math.tex.strip():
        return Problem(math.place, "A formula is empty.", "Remove it, or write something in it.")
    braces = environments = 0
    for match in _TOKEN.finditer(math.tex):
        token, environment, command = match[0], match[1], match[2]
        if environment is not None:
            allowed = environment in ENVIRONMENTS
            environments += 1 if token.startswith(r"\begin") else -1
        elif command:
            allowed = command in COMMANDS and command not in ("begin", "end")
        elif token in ("{", "}"):
            braces += 1 if token == "{" else -1
            allowed = braces >= 0
        elif token in ("&", "\\\\"):
            allowed = environments > 0 or (token != "&" and r"\substack" in math.tex)
        else:
            allowed = token in _ESCAPES
        if not allowed:
            return Problem(
                math.place,
                f"The formula '{math.tex}' contains {token}, which is not allowed in a formula.",
                _MENDS.get(token) or _mend(command),
            )
    if braces:
        return Problem(math.place, f"The formula '{math.tex}' has a {{ that is never closed.", "Add the missing }.")
    if _SCRIPT_IN_TEXT.search(math.tex) or _DOUBLE_SCRIPT.search(math.tex):
        message = f"The formula '{math.tex}' has a _ or ^ inside text, or two on one symbol."
        return Problem(math.place, message, r"Group the script with braces, or write \_ for an underscore.")
    return None


def braced(tex: str) -> str:
    """A number as a script is meant whole, but LaTeX would take only its sign or its first digit.

    >>> braced("10^-6 + x_12 + y^2")
    '10^{-6} + x_{12} + y^2'
    """
    return _BARE_NUMBER.sub(r"\1{\2}", tex)


def _mend(command: str | None) -> str:
    from difflib import get_close_matches

    if close := get_close_matches(command or "", sorted(COMMANDS), n=1, cutoff=0.75):
        return f"Did you mean \\{close[0]}?"
    return "Use the ordinary mathematical notation of LaTeX and amsmath."
