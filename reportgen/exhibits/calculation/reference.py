"""The χ² test and each method's reference value as formulas. The equations are those of docs/methods.md."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from reportgen.analysis.consistency import upper_tail
from reportgen.analysis.records import Consistency
from reportgen.exhibits.calculation import formula as f
from reportgen.exhibits.calculation.formula import Formula, sqrt, sumproduct, total
from reportgen.exhibits.calculation.inputs import DOF, POSITIVE, Inputs
from reportgen.exhibits.calculation.page import Column, Page, Step

VALUE = Step("x_R", "x_R", "The reference value.")
UNCERTAINTY = Step("u(x_R)", "u_R", "Its standard uncertainty.")
_NU = Step("ν_R", "nu_R", "The degrees of freedom of u(x_R).", "dof")
_TAU = Step("τ", "tau", "The dark uncertainty.")
_WEIGHT = Step("w_i", "w", "The weight in the reference value.", "ratio")


@dataclass(frozen=True, kw_only=True, eq=False)
class Reference:
    """With no `weights` it counts as independent of each result. If it is `propagated`, `u` follows from them.

    `covariances` are those of the results with it, where they are correlated.
    """

    value: Formula
    u: Formula
    nu: Formula | None = None
    tau: Formula | None = None
    weights: Column | None = None
    covariances: Column | None = None
    propagated: bool = False


@dataclass(frozen=True, eq=False)
class Test:
    """χ², and the weights of the mean that it is taken about, before they are divided by their sum."""

    chi2: Formula
    g: Column


def add_test(data: Inputs) -> Test | None:
    page, test, included = data.page, data.results.evaluated.consistency, data.included
    if test is None:
        return None
    g = _inverse_variances(data, Step("g_i", "g", "", "size"), None)
    step = Step("x_w", "x_w", "The mean with the weights g_i, about which χ² is taken.")
    mean = page.single(step, sumproduct(g.all, data.x.all) / total(g.all))
    if data.V:
        d = included.all * (data.x.all - mean)
        step = Step("χ²_i", "chi_term", "The term of χ²: d_i·(V⁻¹d)_i, with d_i = x_i − x_w.", "ratio")
        terms = page.column(step, d * f.product(f.inverse(data.masked), d), array=True)
    else:
        step = Step("χ²_i", "chi_term", "The term of χ²: (x_i − x_w)²/u_i².", "ratio")
        terms = page.column(step, g.own * (data.x.own - mean) ** 2)
    return Test(add_verdict(page, test, total(terms.all), data.N - 1), g)


def add_verdict(page: Page, test: Consistency, chi2: Formula | None, dof: Formula | None) -> Formula:
    chi2 = page.single(Step("χ²", "chi_sq", "The test of the included results' consistency.", "ratio"), chi2, test.chi2)
    dof = page.single(Step("ν", "nu_test", "Its degrees of freedom.", "count"), dof, test.dof)
    p = f.call("CHIDIST", lambda a, b: upper_tail(float(a), int(b)), chi2, dof)
    step = Step("p", "p_value", "The probability of a larger χ². The test is passed if p ≥ 0.05.", "ratio")
    page.single(step, f.where(dof > 0, p, f.EMPTY), test.p)
    step = Step("R_B", "Birge", "The Birge ratio √(χ²/ν).", "ratio")
    page.single(step, f.where(dof > 0, sqrt(chi2 / dof), f.EMPTY), test.birge)
    return chi2


def add_reference(data: Inputs, test: Test | None) -> Reference:
    return _METHODS.get(data.reference.method, _from_analysis)(data, test)


def _inverse_variances(data: Inputs, step: Step, tau: Formula | None) -> Column:
    """Unnormalised least-squares weights."""
    if data.V:
        matrix = data.masked + (data.diagonal * tau**2 if tau else 0)
        meaning = f"The row sum of the inverse of {'V + τ²·I' if tau else 'V'}, over the included results."
        sums = f.product(f.inverse(matrix), data.included.all)
        return data.page.column(replace(step, meaning=meaning), sums, array=True)
    meaning = f"{'1/(u_i² + τ²)' if tau else '1/u_i²'} for an included result."
    return data.page.column(
        replace(step, meaning=meaning), data.included.own / (data.u.own**2 + (tau**2 if tau else 0))
    )


def _unnormalised(meaning: str = "") -> Step:
    return Step("h_i", "h", meaning, "size")


def _weights(data: Inputs, formula: Formula | None, rule: str) -> Column:
    degrees = data.results.evaluated.every
    step = replace(_WEIGHT, meaning=f"The weight in the reference value{rule}.")
    return data.page.column(step, formula, [degrees[lab].weight or 0.0 for lab in data.page.labs])


def _normalised(data: Inputs, g: Column) -> Column:
    return _weights(data, g.own / total(g.all), f": {g.all.text}_i/Σ{g.all.text}_j")


def _value(data: Inputs, formula: Formula | None, rule: str = "", *, array: bool = False) -> Formula:
    step = replace(VALUE, meaning=f"The reference value{rule}.")
    return data.page.single(step, formula, data.reference.value, array=array)


def _uncertainty(data: Inputs, formula: Formula | None, rule: str = "") -> Formula:
    step = replace(UNCERTAINTY, meaning=f"The standard uncertainty of x_R{rule}.")
    return data.page.single(step, formula, data.reference.u)


def _dof(data: Inputs, formula: Formula | None = None) -> Formula | None:
    if not data.student or data.reference.draws:
        return None
    return data.page.single(_NU, formula, data.reference.dof)


def _infinite() -> Formula:
    return Formula(f"{f.INFINITE:G}", np.array(f.INFINITE))


def _covariances(data: Inputs, w: Column) -> Column | None:
    step = Step("c_i", "cov", "The covariance of the result with the reference value: Σw_j·V_ij.", "square")
    return data.page.column(step, data.covariance_with(w)) if data.V else None


def _mean_of(data: Inputs, w: Column) -> Formula:
    return _value(data, sumproduct(w.all, data.x.all), ": Σw_i·x_i")


def _propagated(data: Inputs, w: Column, tau: Formula | None = None) -> Reference:
    value, covariances = _mean_of(data, w), _covariances(data, w)
    variance = sumproduct(w.all, covariances.all) if covariances else sumproduct(w.all**2, data.u.all**2)
    rule = ("Σw_i·c_i" if covariances else "Σw_i²·u_i²") + " + τ²·Σw_i²" * bool(tau)
    u = _uncertainty(data, sqrt(variance + (tau**2 * sumproduct(w.all**2) if tau else 0)), f": √({rule})")
    nu = u**4 / sumproduct((w.all * data.u.all) ** 4 / data.nu.all) if data.nu and data.separable else None
    return Reference(value=value, u=u, nu=_dof(data, nu), tau=tau, weights=w, covariances=covariances, propagated=True)


def _weighted_mean(data: Inputs, test: Test | None) -> Reference:
    if test and not data.V:
        return _propagated(data, _normalised(data, test.g))
    h = data.page.column(_unnormalised("1/u_i² for an included result."), data.included.own / data.u.own**2)
    return _propagated(data, _normalised(data, h))


def _gls(data: Inputs, test: Test | None) -> Reference:
    return _propagated(data, _normalised(data, test.g if test else _inverse_variances(data, _unnormalised(), None)))


def _subset(data: Inputs, test: Test | None) -> Reference:
    degrees, step = data.results.evaluated.every, Step("Kept", "kept", "1 if the method keeps the result.", "count")
    kept = data.page.column(step, None, [degrees[lab].in_reference for lab in data.page.labs])
    h = data.page.column(_unnormalised("1/u_i² for a result that is kept."), kept.own / data.u.own**2)
    return _propagated(data, _normalised(data, h))


def _equal_weights(data: Inputs) -> Column:
    return _weights(data, data.included.own / data.N, ": 1/N")


def _mean(data: Inputs, test: Test | None) -> Reference:
    page, w, N = data.page, _equal_weights(data), data.N
    if data.options.uncertainty == "propagated":
        return _propagated(data, w)
    value, covariances = _mean_of(data, w), _covariances(data, w)
    step = Step("s", "s", "The standard deviation of the included results.")
    s = page.single(step, sqrt(sumproduct(data.included.all, (data.x.all - value) ** 2) / (N - 1)))
    if covariances:
        step = Step("V_mean", "V_mean", "The mean of the included results' V_ij with i ≠ j.", "square")
        between = sumproduct(w.all, covariances.all) - sumproduct(w.all**2, data.u.all**2)
        u = _uncertainty(data, sqrt(s**2 / N + page.single(step, between * N / (N - 1))), ": √(s²/N + V_mean)")
        nu = f.larger(1, (N - 1) * (u**2 * N / s**2) ** 2)
    else:
        u, nu = _uncertainty(data, s / sqrt(N), ": s/√N"), N - 1
    return Reference(value=value, u=u, nu=_dof(data, nu), weights=w, covariances=covariances)


def _cutoff(data: Inputs, test: Test | None) -> Reference:
    page, options = data.page, data.options
    own, name = (data.u, "u_i") if options.cutoff is None and options.dark is None else (data.u_lab, "u_lab")
    name = "u_i" if own is data.u else name
    if isinstance(options.cutoff, float):
        cutoff = page.setting(Step("u_c", "u_c", "The agreed cut-off."), options.cutoff, POSITIVE)
    else:
        step = Step("u_c", "u_c", f"The cut-off: the mean of the included {name} at or below their median.")
        low = data.included.all * (own.all <= f.median(data.chosen(own.all)) * 1.000000000001)
        cutoff = page.single(step, f.average(f.where(low, own.all)), data.reference.cutoff, array=True)
    tau = page.single(_TAU, None, data.reference.tau) if options.dark else None
    variance, rule = f.larger(own.own, cutoff) ** 2, f"max({name}, u_c)²"
    if own is not data.u:
        variance, rule = variance + data.u.own**2 - own.own**2, rule + " + u_rest²"
    step = _unnormalised(f"1/({rule}{' + τ²' * bool(tau)}) for an included result.")
    h = page.column(step, data.included.own / (variance + (tau**2 if tau else 0)))
    return _propagated(data, _normalised(data, h), tau)


def _dark_mean(data: Inputs, test: Test | None) -> Reference:
    tau = data.page.single(_TAU, None, data.reference.tau)
    return _propagated(data, _normalised(data, _inverse_variances(data, _unnormalised(), tau)), tau)


def _dersimonian_laird(data: Inputs, test: Test | None) -> Reference:
    assert test
    page, g = data.page, test.g.all
    trace = total(f.inverse(data.masked) * data.diagonal * data.included.all) if data.V else total(g)
    step = Step("c", "c_DL", f"{'The trace of V⁻¹' if data.V else 'Σg_i'}, less Σg_i²/Σg_i.", "size")
    c = page.single(step, trace - sumproduct(g**2) / total(g), array=bool(data.V))
    step = replace(_TAU, meaning="The dark uncertainty: √max(0, (χ² − N + 1)/c).")
    tau = page.single(step, sqrt(f.larger(0, (test.chi2 - data.N + 1) / c)), data.reference.tau)
    w = _normalised(data, _inverse_variances(data, _unnormalised(), tau))
    return Reference(value=_mean_of(data, w), u=_uncertainty(data, None, ", by bootstrap"), tau=tau, weights=w)


def _power_moderated(data: Inputs, test: Test | None) -> Reference:
    page, N = data.page, data.N
    tau = page.single(_TAU, None, data.reference.tau)
    if data.V:
        w, u = _weights(data, None, ""), None
    else:
        alpha = page.single(Step("α", "alpha", "The power: 2 − 3/N.", "ratio"), 2 - 3 / N)
        step = Step("S", "S", "S² is the larger of the included results' variance and N/Σ(1/(u_i² + τ²)).")
        typical = N / sumproduct(data.included.all / (data.u.all**2 + tau**2))
        S = page.single(step, sqrt(f.larger(f.variance(data.chosen(data.x.all)), typical)), array=True)
        step = _unnormalised("(u_i² + τ²)^(−α/2)·S^(α − 2) for an included result.")
        h = page.column(step, data.included.own * S ** (alpha - 2) / (data.u.own**2 + tau**2) ** (alpha / 2))
        w, u = _normalised(data, h), 1 / sqrt(total(h.all))
    value, covariances = _mean_of(data, w), _covariances(data, w)
    u = _uncertainty(data, u, ": 1/√Σh_i" * bool(u))
    return Reference(value=value, u=u, nu=_dof(data), weights=w, covariances=covariances)


def _given(data: Inputs, test: Test | None) -> Reference:
    page, given = data.page, data.options.given
    assert given
    if given.lab is None:
        value = page.setting(replace(VALUE, meaning="The given reference value."), data.reference.value)
        u = page.setting(UNCERTAINTY, given.u, POSITIVE)
        return Reference(value=value, u=u, nu=page.setting(_NU, given.dof, DOF) if data.student else None)
    source = page.number.own.equals(page.labs.index(given.lab) + 1)
    return _propagated(data, _weights(data, f.where(source, 1, 0), ": 1 for the result that is the reference value"))


def _median(data: Inputs, test: Test | None) -> Reference:
    value = _value(data, f.median(data.chosen(data.x.all)), ": the median of the included results", array=True)
    if data.options.agreed_u is not None:
        u = data.page.setting(replace(UNCERTAINTY, meaning="Its agreed uncertainty."), data.reference.u, POSITIVE)
    elif data.options.uncertainty == "mad":
        step = Step("s", "s", "1.483 times the median of the included |x_i − x_R|.")
        spread = 1.483 * f.median(data.chosen(f.absolute(data.x.all - value)))
        s = data.page.single(step, spread, data.reference.spread, array=True)
        u = _uncertainty(data, sqrt(f.PI / (2 * data.N)) * s, ": √(π/(2N))·s")
    else:
        u = _uncertainty(data, None, ", from random draws")
    return Reference(value=value, u=u, nu=_dof(data, _infinite()))


def _weighted_median(data: Inputs, test: Test | None) -> Reference:
    page, x = data.page, data.x
    h = page.column(_unnormalised("1/u_i² for an included result."), data.included.own / data.u.own**2)
    below = replace(sumproduct((x.all <= x.own) * h.all), value=(x.own.value >= x.all.value.T) @ h.all.value)
    reached = page.column(
        Step("W_i", "reached", "The share of Σh_j that has x_j ≤ x_i.", "ratio"), below / total(h.all)
    )
    low, high = (
        f.least(f.where(data.included.all * (reached.all > half), x.all)) for half in (0.5 - 1e-12, 0.5 + 1e-12)
    )
    rule = ": the value at which W_i reaches ½; at exactly ½, midway to the next"
    value = _value(data, (low + high) / 2, rule, array=True)
    return Reference(value=value, u=_uncertainty(data, None, ", from random draws"))


def _linear_pool(data: Inputs, test: Test | None) -> Reference:
    w = _equal_weights(data)
    value = _mean_of(data, w)
    variance = sumproduct(w.all, data.u.all**2 + (data.x.all - value) ** 2)
    return Reference(value=value, u=_uncertainty(data, sqrt(variance), ": √Σw_i·(u_i² + (x_i − x_R)²)"))


def _from_analysis(data: Inputs, test: Test | None) -> Reference:
    """For a method that iterates or integrates."""
    dark = data.reference.tau_rms or data.reference.tau
    step = replace(_TAU, symbol="τ_rms", meaning="The root of the posterior mean of τ².")
    tau = None if dark is None else data.page.single(step if data.reference.tau_rms else _TAU, None, dark)
    return Reference(value=_value(data, None), u=_uncertainty(data, None), nu=_dof(data), tau=tau)


_METHODS: dict[str, Callable[[Inputs, Test | None], Reference]] = {
    "weighted-mean": _weighted_mean,
    "mean": _mean,
    "given": _given,
    "gls": _gls,
    "median": _median,
    "weighted-median": _weighted_median,
    "largest-consistent-subset": _subset,
    "iterated-weighted-mean": _subset,
    "cutoff-weighted-mean": _cutoff,
    "dersimonian-laird": _dersimonian_laird,
    "mandel-paule": _dark_mean,
    "reml": _dark_mean,
    "power-moderated-mean": _power_moderated,
    "linear-pool": _linear_pool,
}
