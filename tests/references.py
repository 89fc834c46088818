"""Set our fits beside 39 by MARK, VGAM, marked and Rcapture: python -m tests.references."""

import json
import re
from dataclasses import dataclass, field

import numpy as np

from estimators.recapture import Model, fit
from tests.support import shared
from workbench.exchange.histories import read_histories

FOLDER = shared("capture-recapture")
CASES = {case["id"]: case for case in json.loads((FOLDER / "expected.json").read_text())}


@dataclass
class Comparison:
    """Each list holds (what, ours, theirs)."""

    fitted: object
    exact: list = field(default_factory=list)
    criteria: list = field(default_factory=list)
    estimates: list = field(default_factory=list)
    errors: list = field(default_factory=list)

    def add(self, what, ours, theirs):
        self.estimates.append((what, ours.estimate, theirs["est"]))
        if theirs["se"] and ours.se:
            self.errors.append((what, ours.se, theirs["se"]))
        if "lcl" in theirs and ours.se and not what.startswith("beta"):
            self.estimates += [(what, ours.lower, theirs["lcl"]), (what, ours.upper, theirs["ucl"])]


def model_of(case):
    def formula(name):
        found = re.search(rf"\b(?:{name})=(?:list\(formula=)?(~[^, ]+)", case["formula"])
        return found[1] if found else "~1"

    return Model(
        {"Huggins": "huggins", "CJS": "cjs", "RDHuggins": "robust"}[case["model"]],
        p=formula("p"),
        survival=formula("Phi|S"),
        emigration=next((kind for kind in ("markov", "random") if kind in case["id"]), "none"),
        intervals=case.get("time_intervals"),
        occasion_covariates={"Flood": [0, 1, 1, 0, 0, 0]} if "flood" in case["id"] else {},
    )


def compare(case):
    fitted, theirs = fit(read_histories(FOLDER / case["csv"], []), model_of(case)), case["results"]
    found = Comparison(fitted)
    counts = {"npar": fitted.parameters, "ess": fitted.sample_size, "animals": fitted.animals}
    found.exact = [(key, ours, theirs[key]) for key, ours in counts.items() if key in theirs]
    fits = {"neg2lnL": fitted.neg2_log_likelihood, "AICc": fitted.aicc, "BIC": fitted.bic}
    found.criteria = [(key, ours, theirs[key]) for key, ours in fits.items() if key in theirs]
    for key, ours in (("N", fitted.abundance), ("S", fitted.survival)):
        for k, own in enumerate(theirs.get(key, ())):
            found.add(key, ours[k], own)
    for period, own in enumerate(theirs.get("pstar", ())):
        session = np.cumsum([0, *case["time_intervals"]]) == period
        missed = [1 - fitted.probabilities[f"p:{t + 1}"].estimate for t in np.flatnonzero(session)]
        found.estimates.append(("p*", 1 - np.prod(missed), own["est"]))
    for own in theirs.get("real", ()):
        found.add(own["name"], fitted.probabilities[_cell(own["name"], case)], own)
    _compare_coefficients(found, theirs)
    return found


def _cell(name, case):
    """MARK's name for a probability, as ours."""
    word, *rest = name.split()
    if case["model"] == "CJS":
        return "survival:1" if word == "Phi" else "p:2"
    names = {"S": "survival", "Gamma''": "leave", "Gamma'": "stay_away"}
    return f"{names.get(word, word)}:{rest[-1].lstrip('t')[0] if rest else 1}"


def _compare_coefficients(found, theirs):
    ours = found.fitted.coefficients
    betas = {
        re.sub(r"^Phi", "survival", b["name"]).replace(".", ":", 1): b
        for b in theirs.get("beta", ())
    }
    if extra := betas.pop("c:(Intercept)", None):  # that run split one effect over two betas
        betas["p:c"] = {"est": betas["p:c"]["est"] + extra["est"], "se": None}
    for name, own in betas.items():
        if ours[name].estimate is not None:  # else it rests on a probability of 0
            found.add(f"beta {name}", ours[name], own)
    # VGAM has its own intercepts, but the covariates' coefficients are the same.
    for own in theirs.get("beta_vgam_parameterisation", ()):
        if (name := f"p:{own['name']}") in ours:
            found.add(f"beta {name}", ours[name], own)


def worst(rows):
    """The largest relative difference. MARK's 1.9e-13 for a boundary is our 0."""
    return max(
        (abs(a / b - 1) for _, a, b in rows if (a, abs(b) < 1e-9) != (0, True)), default=None
    )


def main():
    print("| Fit | By | Parameters | −2 log L | Its difference | Estimates | Standard errors |")
    print("| --- | --- | --- | --- | --- | --- | --- |")
    for name, case in CASES.items():
        found = compare(case)
        gap = next((f"{abs(ours - theirs):.4f}" for _, ours, theirs in found.criteria), "")
        shares = [
            "" if (w := worst(r)) is None else f"{w:.3%}" for r in (found.estimates, found.errors)
        ]
        own = found.fitted.parameters, f"{found.fitted.neg2_log_likelihood:.3f}"
        print("|", " | ".join(map(str, [name, case["produced_by"], *own, gap, *shares])), "|")


if __name__ == "__main__":
    main()
