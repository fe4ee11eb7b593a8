"""The other names that columns go by. Case, spaces, underscores, hyphens and full stops do not count."""

EXPANDED = "U"
UNSPECIFIED = "uncertainty"
"""A column that does not say whether its uncertainty is a standard or an expanded one."""

_TABLE = {
    "lab": "laboratory, labs, laboratories, lab id, lab name, lab code, laboratory name, laboratory id, participant, "
    "participant id, institute, institution, nmi, acronym, labor, laboratoire, laboratorio",
    "standard": "standard id, travelling standard, traveling standard, transfer standard, artefact, artifact, serial, "
    "serial number, serial no, s/n, device",
    "phase": "series, stage, measurement series",
    "measurand": "measurand id",
    "loop": "petal",
    "date": "measurement date, date of measurement, mean date, mean date of measurement, date and time, date/time, "
    "date time, timestamp, datum, fecha",
    "value": "result, measured value, measurement result, reported value, measurement, x, x_i, mean, mean value, "
    "deviation, deviation from nominal, measured values, values, results, wert, messwert, valeur, valor",
    "u": "standard uncertainty, std uncertainty, std unc, standard unc, std u, combined uncertainty, "
    "combined standard uncertainty, u_c, u_i, u_x, u(x), u(x_i), u_c(x), u(y), u_c(y), se, standard error, "
    "standard uncertainties, std uncert, std uncertainties, "
    "uncertainty (standard), standardunsicherheit, incertitude type",
    EXPANDED: "expanded uncertainty, expanded unc, exp uncertainty, exp unc, expanded u, u_exp, u95, "
    "uncertainty (expanded), erweiterte messunsicherheit, incertitude élargie",
    UNSPECIFIED: "unc, uncert, measurement uncertainty, unsicherheit, messunsicherheit, incertitude",
    "u_a": "type a, type a uncertainty, type a standard uncertainty, uncertainty type a, u type a, u (type a), "
    "uncertainty (type a), standard uncertainty (type a)",
    "u_b": "type b, type b uncertainty, type b standard uncertainty, uncertainty type b, u type b, u (type b), "
    "uncertainty (type b), standard uncertainty (type b)",
    "dof": "degrees of freedom, degree of freedom, effective degrees of freedom, deg of freedom, df, ν, ν_i, ν_eff, "
    "ν_eff_i, nu, nu_i, nu_eff, v_eff, dof_eff, eff dof, effective dof, deg freedom, degs freedom, degs of freedom, "
    "eff degrees of freedom, eff deg of freedom, eff deg freedom, effective degree of freedom, effective df, dofs, "
    "number of degrees of freedom, v_i, v_i or v_eff, ν_i or ν_eff, v_i/v_eff, ν_i/ν_eff, freiheitsgrade, "
    "freiheitsgrad, effektive freiheitsgrade, degrés de liberté, ddl, grados de libertad",
    "include": "included, inclusion, in reference, in reference value, include in reference value, in kcrv, "
    "include in kcrv, included in kcrv",
    "exclude": "excluded, exclusion",
    "reference": "reference value, x_ref, ref, gravimetric value, assigned value",
    "u_reference": "u_ref, u(reference), u(x_ref), u(ref), uncertainty of the reference value",
    "u_response": "u(response), uncertainty of the response",
    "real": "re, real part",
    "imaginary": "im, imag, imaginary part",
    "u_real": "u_re, u(re), u(real), uncertainty of the real part",
    "u_imaginary": "u_im, u_imag, u(im), u(imag), u(imaginary), uncertainty of the imaginary part",
    "magnitude": "mag, modulus",
    "u_magnitude": "u_mag, u(mag), u(magnitude), uncertainty of the magnitude",
    "angle": "phase, phase angle, argument",
    "u_angle": "u_phase, u(phase), u(angle), uncertainty of the phase",
    "r": "correlation, correlation coefficient",
    "k": "coverage factor, k factor",
    "unit": "units, einheit, unité, unidad",
    "temperature": "temp, ambient temperature",
    "humidity": "relative humidity, rel humidity, rh",
    "pressure": "atmospheric pressure, air pressure, ambient pressure",
    "voltage": "applied voltage, measurement voltage, test voltage",
    "frequency": "freq, measurement frequency, test frequency",
    # Budgets
    "quantity": "input quantity, influence quantity, component, uncertainty component, components",
    "source": "source of uncertainty, uncertainty source, sources of uncertainty",
    "divisor": "div, divisor d, division factor, divide by",
    "estimate": "value",
    "half_width": "semi range, limit, limits",
    "distribution": "probability distribution, pdf, distr",
    "sensitivity": "sensitivity coefficient, sensitivity factor, sensitivity coeff, sens coeff, c, c_i",
    "contribution": "uncertainty contribution, contribution to standard uncertainty, u_i(y), "
    "contribution to relative standard uncertainty, contribution to the standard uncertainty",
    "type": "evaluation, type of evaluation, method of evaluation, evaluation type, a/b, type a/b",
}

SYNONYMS = {name: tuple(names.split(", ")) for name, names in _TABLE.items()}
