"""Degrees of equivalence as formulas, for each kind of reference value."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from reportgen.evaluation.records import MeasurandResults
from reportgen.exhibits.calculation import formula as f
from reportgen.exhibits.calculation.formula import Formula, sqrt
from reportgen.exhibits.calculation.inputs import POSITIVE, Inputs
from reportgen.exhibits.calculation.page import Column, Page, Step
from reportgen.exhibits.calculation.reference import UNCERTAINTY, VALUE, Reference, add_reference, add_test, add_verdict
from reportgen.intake.units import conversion

# The methods that are written u²(D) = u_i² − u²(x_R), which matters to the convention `two-terms`.
_SUBTRACTING = ("weighted-mean", "gls", "largest-consistent-subset", "iterated-weighted-mean")


@dataclass(frozen=True, kw_only=True, eq=False)
class Compared:
    """What pairs are made of. Their D is fixed if there are no `values`, and their U if there is no `u`.

    `coverage` is the factor, or with `nu` the probability. `imaginary` goes with complex values.
    """

    values: Column | None
    imaginary: Column | None = None
    u: Column | None = None
    nu: Column | None = None
    V: Formula | None = None
    tau: Formula | None = None
    coverage: Formula | None = None


class _Degrees:
    """Adds the columns in their order."""

    def __init__(self, page: Page, results: MeasurandResults) -> None:
        self.page, self.results, self.coverage = page, results, results.options.coverage

    def column(self, step: Step, formula: Formula | None, attribute: str, *, relative: bool = False) -> Column:
        degrees = self.results.relative if relative else self.results.evaluated.degrees
        found = [getattr(degrees[lab], attribute) for lab in self.page.labs[: self.page.judged]]
        expected = [math.nan if number is None else number for number in found]
        return self.page.column(step, formula, expected + [math.nan] * len(self.page.labs[len(found) :]), judged=True)

    def deviation(self, formula: Formula | None, rule: str) -> Column:
        self.D = self.column(Step("D_i", "D", f"The degree of equivalence{rule}."), formula, "D")
        return self.D

    def uncertainty(self, formula: Formula | None, rule: str = "") -> Column:
        meaning = f"Its standard uncertainty{rule if formula else ''}."
        self.u = self.column(Step("u(D_i)", "u_D", meaning), formula, "u")
        return self.u

    def expand(self, dof: Formula | None, *, fixed: str = "") -> tuple[Formula, Column | None]:
        """U and E_n. Returns the coverage factor or probability, and the degrees of freedom if they count."""
        page, nu, probability = self.page, None, self.coverage.probability
        if probability is None:
            k = level = page.setting(Step("k", "k", "The coverage factor.", "ratio"), self.coverage.k, POSITIVE)
        else:
            k = level = page.setting(Step("P", "P", "The coverage probability.", "ratio"), probability, (0.0, 1.0))
            if not fixed:
                meaning = "The effective degrees of freedom of u(D_i), by the Welch–Satterthwaite formula."
                dof = dof and f.where(self.u.own > 0, f.larger(1, dof), f.INFINITE)
                nu = self.column(Step("ν(D_i)", "nu_D", meaning, "dof"), dof, "dof")
                step = Step("k_i", "k_t", "Student's t for P, at degrees of freedom that are not rounded.", "ratio")
                k = page.column(step, f.coverage_factor(level, nu.own), judged=True).own
        self.finish(None if fixed else k * self.u.own, fixed or f": {'k_i' if nu else 'k'}·u(D_i)")
        return level, nu

    def finish(self, formula: Formula | None, rule: str) -> None:
        self.U = self.column(Step("U_i", "U_exp", f"The expanded uncertainty of D_i{rule}."), formula, "U")
        ratio = f.where(self.U.own > 0, self.D.own / self.U.own, f.EMPTY)
        self.column(Step("E_n", "E_n", "D_i/U_i.", "ratio"), ratio, "En")

    def as_fractions(self, reference: Formula) -> None:
        """Unless the results are fractions already."""
        results, unit = self.results, self.results.measurand.relative_unit
        if not results.relative or all(results.relative[lab] is own for lab, own in results.evaluated.degrees.items()):
            return
        size, scale = reference + float(results.origin), float(conversion("1", unit))
        step = Step("D_i/x_R", "D_rel", "D_i as a fraction of the reference value.", "ratio", unit)
        self.column(step, scale * self.D.own / size, "D", relative=True)
        step = Step("U_i/|x_R|", "U_rel", "The same for U_i.", "ratio", unit)
        self.column(step, scale * self.U.own / f.absolute(size), "U", relative=True)


def against_one(data: Inputs) -> Compared:
    """One reference value for all, by one of the estimators."""
    data.add_switches()
    reference, degrees = add_reference(data, add_test(data)), _Degrees(data.page, data.results)
    tau = reference.tau if data.reference.tau_in_doe else None
    method, w, drawn = data.reference.method, reference.weights, bool(data.reference.draws)
    D = data.x.own - reference.value
    variance, rule = _variance(data, reference, tau)
    u = None if (drawn and method != "linear-pool") or (data.V and not w and method != "given") else sqrt(variance)
    if data.options.leave_one_out and method != "given":
        # Leaving a result out divides its deviation by 1 − w, if the other weights keep their ratios.
        ratios = method in ("weighted-mean", "mean") or (method == "gls" and not data.V)
        rest = 1 - w.own if w and ratios else None
        degrees.deviation(rest and D / rest, ", from the reference value of all the others")
        degrees.uncertainty(u / rest if u and rest and reference.propagated else None, f": √({rule})/(1 − w_i)")
        known = rest and reference.propagated and data.options.coverage.dof == "effective"
        dof = _dof(data, reference, tau, degrees.u.own * rest) if known and rest else None
    else:
        degrees.deviation(D, ": x_i − x_R")
        degrees.uncertainty(u, f": √({rule})")
        dof = _dof(data, reference, tau, degrees.u.own)
    level, _ = degrees.expand(dof, fixed=": half the width of an interval of random draws" * drawn)
    degrees.as_fractions(reference.value)
    u_pairs = data.u if data.separable or not data.student else None
    return Compared(values=data.x, u=u_pairs, nu=data.nu, V=data.V, tau=tau, coverage=level)


def _variance(data: Inputs, reference: Reference, tau: Formula | None) -> tuple[Formula, str]:
    """u²(D), and the same in symbols."""
    u, w, u_R = data.u.own, reference.weights, reference.u
    own, rule = (u**2 + tau**2, "u_i² + τ²") if tau else (u**2, "u_i²")
    if w is None:
        return own + u_R**2, f"{rule} + u²(x_R)"
    if reference.covariances:
        shared, name = reference.covariances.own + (w.own * tau**2 if tau else 0), "(c_i + w_i·τ²)" if tau else "c_i"
        return f.larger(0, own + u_R**2 - 2 * shared), f"{rule} + u²(x_R) − 2{name}"
    return f.larger(0, (1 - 2 * w.own) * own + u_R**2), f"(1 − 2w_i)·{f'({rule})' if tau else rule} + u²(x_R)"


def _dof(data: Inputs, reference: Reference, tau: Formula | None, u_D: Formula) -> Formula | None:
    if data.nu is None or reference.nu is None:
        return None
    u, nu, w, u_R = data.u.own, data.nu.own, reference.weights, reference.u
    if data.options.coverage.dof == "two-terms":
        subtracts = w and data.reference.method in _SUBTRACTING
        own = u_D**2 - (f.where(w.own.equals(0), u_R**2, 0 - u_R**2) if w and subtracts else u_R**2)
        own = own - ((tau**2 * (1 - 2 * w.own) if w else tau**2) if tau else 0)
        return u_D**4 / (own**2 / nu + u_R**4 / reference.nu)
    if not data.separable:
        return None
    if w is None:
        return u_D**4 / (u**4 / nu + u_R**4 / reference.nu)
    share = (1 - w.own) ** 4 - w.own**4 if reference.propagated else (1 - 2 * w.own) ** 2
    return u_D**4 / (share * u**4 / nu + u_R**4 / reference.nu)


def against_own(data: Inputs) -> Compared:
    """Individual reference values, which are inputs."""
    page, degrees = data.page, _Degrees(data.page, data.results)
    own = [data.results.modelled.own[lab] for lab in page.labs]
    value = page.inputs(Step("x_R,i", "x_R", "The laboratory's own reference value."), [item.value for item in own])
    u_R = page.inputs(replace(UNCERTAINTY, symbol="u(x_R,i)"), [item.u for item in own], POSITIVE)
    D = degrees.deviation(data.x.own - value.own, ": x_i − x_R,i")
    u = degrees.uncertainty(sqrt(data.u.own**2 + u_R.own**2), ": √(u_i² + u²(x_R,i))")
    level, nu = degrees.expand(data.nu.own * (u.own / data.u.own) ** 4 if data.nu else None)
    degrees.as_fractions(value.own)
    return Compared(values=D, u=u if data.separable or not data.student else None, nu=nu, V=data.V, coverage=level)


def against_fit(data: Inputs) -> Compared:
    """A reference function or an adjustment, of which only the outcome is shown."""
    page, results, degrees = data.page, data.results, _Degrees(data.page, data.results)
    if test := results.evaluated.consistency:
        add_verdict(page, test, None, None)
    if own := results.modelled.own:
        step = Step("x_R,i", "x_R", "The laboratory's reference value, from the fit.")
        value = page.column(step, None, [own[lab].value for lab in page.labs]).own
    else:
        value = page.single(replace(VALUE, meaning="The reference value, from the fit."), None, data.reference.value)
    D = degrees.deviation(data.x.own - value, ": the result less the reference value")
    degrees.uncertainty(None)
    degrees.expand(None)
    degrees.as_fractions(value)
    return Compared(values=D)


def as_published(data: Inputs) -> Compared:
    """The results are degrees of equivalence already."""
    degrees = _Degrees(data.page, data.results)
    value = data.page.setting(replace(VALUE, meaning="The published reference value."), data.reference.value)
    data.page.setting(UNCERTAINTY, data.reference.u, POSITIVE)
    degrees.deviation(data.x.own, ", as published")
    degrees.uncertainty(data.u.own, ", as published")
    degrees.expand(data.nu.own if data.nu else None)
    degrees.as_fractions(value)
    return Compared(values=None)


def in_the_plane(page: Page, results: MeasurandResults) -> Compared:
    """Complex results."""
    plane, degrees = results.plane, _Degrees(page, results)
    assert plane
    values, centre = [plane.results[lab].value for lab in page.labs], plane.reference.value
    real = page.inputs(Step("Re x_i", "x_re", "The real part of the result."), [z.real for z in values])
    imaginary = page.inputs(Step("Im x_i", "x_im", "Its imaginary part."), [z.imag for z in values])
    if test := results.evaluated.consistency:
        add_verdict(page, test, None, None)
    a = page.single(Step("Re x_R", "x_R_re", "The real part of the reference value."), None, centre.real)
    b = page.single(Step("Im x_R", "x_R_im", "Its imaginary part."), None, centre.imag)
    degrees.deviation(sqrt((real.own - a) ** 2 + (imaginary.own - b) ** 2), ": |x_i − x_R|")
    degrees.finish(None, ": the distance from zero to its ellipse of uncertainty, in the direction of x_i − x_R")
    degrees.as_fractions(sqrt(a**2 + b**2))
    return Compared(values=real, imaginary=imaginary)
