"""Formulas, and the regions of an interval of rates, in words."""

from collections.abc import Sequence

from pnk_engine.weights.rational import Rational
from pnk_language.values.bounds import Bounds
from pnk_language.values.quotients import Quotient, written_terms
from probnetkat.results import Answer
from probnetkat.results.rates import RateAnswer, RateRegion
from probnetkat.wording.numbers import counted, decimal, exact, fraction, scientific

LONGEST_IN_A_HEADLINE = 60
LONGEST_SIDE = 100
LONGEST_FRACTION = 9
TERMS_NEAR_ZERO = 4
REGIONS_IN_A_HEADLINE = 2
MOST_PIECES = 20
DIGITS_OF_AN_END = 6
RELATIONS = {
    "==": "left == right",
    "<": "left < right",
    ">": "left > right",
    "incomparable": "incomparable",
}


def rates_brief(answer: Answer, rates: RateAnswer) -> str:
    variable, pieces, _ = rates
    if answer.status == "fails":
        for verdict, opening in (("holds", "fails; holds only"), ("fails", "fails")):
            regions = rates.where(verdict)
            if _is_told_by(rates, verdict):
                return f"{opening} for {' and for '.join(_regions(rates, regions))}"
        return "fails"
    if answer.status != "done":
        return answer.status
    if len(pieces) > 1:
        what = "a formula in" if rates.formula else f"depends on {variable}, in"
        return f"{what} {counted(len(pieces), 'piece')}"
    outcome = pieces[0].outcome
    if isinstance(outcome, str):
        return RELATIONS[outcome] if answer.relation else outcome
    if len(whole := outcome.text(variable)) <= LONGEST_IN_A_HEADLINE:
        return whole
    return _near_zero(outcome, rates) or f"a formula of degree {_degree(outcome)}"


def rates_details(answer: Answer, rates: RateAnswer) -> list[str]:
    """The pieces, where the headline does not tell them all."""
    variable, pieces, witness = rates
    lines = []
    if len(pieces) == 1:
        formula = pieces[0].outcome
        if isinstance(formula, Quotient) and len(formula.text(variable)) > LONGEST_IN_A_HEADLINE:
            lines = [f"Exactly, with degree {_degree(formula)}: {formula_text(formula, variable)}"]
    elif not (_is_told_by(rates, "holds") or _is_told_by(rates, "fails")):
        shown = pieces[:MOST_PIECES]
        regions = _regions(rates, [piece.region for piece in shown])
        for region, (_, outcome) in zip(regions, shown, strict=True):
            lines.append(f"For {region}: {outcome_text(outcome, variable)}")
        if left_out := len(pieces) - len(shown):
            lines.append(f"And {counted(left_out, 'more piece')}; `--json` has them all.")
        first = pieces[0].outcome
        is_long = isinstance(first, Quotient) and len(first.text(variable)) > LONGEST_IN_A_HEADLINE
        if is_long and isinstance(first, Quotient) and (near := _near_zero(first, rates)):
            lines.append(f"Near 0 it is {near}")
    if witness is not None:
        opening = "It fails at" if answer.status == "fails" else "For example, at"
        lines.append(f"{opening} {variable} = {fraction(witness)}:")
    return lines


def outcome_text(outcome: Quotient | str, variable: str) -> str:
    if isinstance(outcome, str):
        return RELATIONS.get(outcome, outcome)
    return formula_text(outcome, variable)


def formula_text(formula: Quotient, variable: str) -> str:
    """Leaves out the middle terms of a long numerator or denominator, and shortens the others."""

    def side(terms: list[str]) -> str:
        if len(whole := " ".join(terms)) <= LONGEST_SIDE or len(terms) < 4:
            return whole
        kept = 2
        while len(" ".join([*terms[: kept + 1], terms[-1]])) <= LONGEST_SIDE / 2:
            kept += 1
        return " ".join([*terms[:kept], "+ …", terms[-1]])

    return formula.text(variable, side, fraction)


def region_text(region: RateRegion, variable: str, digits: int = DIGITS_OF_AN_END) -> str:
    """Such as `0 < p <= 1/2`, `≈ 0.618034 < p < 1` or `p ≈ 0.707107`."""
    start, end = end_text(region.start, digits), end_text(region.end, digits)
    if region.start == region.end:
        return f"{variable} {start if start.startswith('≈') else '= ' + start}"
    after, before = ("<=" if is_closed else "<" for is_closed in region.closed)
    return f"{start} {after} {variable} {before} {end}".replace("≈ ", "≈")


def end_text(end: Bounds, digits: int = DIGITS_OF_AN_END) -> str:
    if end.width:
        return f"≈ {scientific(end.low, digits)}"
    if len(whole := exact(end.low)) <= LONGEST_FRACTION:
        return whole
    written = scientific(end.low, max(digits, 3 * DIGITS_OF_AN_END))
    return written if Rational(written) == end.low else whole


def _is_told_by(rates: RateAnswer, verdict: str) -> bool:
    """Whether a failed check's headline lists the regions of this verdict, and needs no more."""
    holding, failing = rates.where("holds"), rates.where("fails")
    if not failing or len(holding) + len(failing) < len(rates.pieces):
        return False
    are_points = all(region.start == region.end for region in failing)
    told = "fails" if are_points or not holding else "holds"
    return verdict == told and len(rates.where(told)) <= REGIONS_IN_A_HEADLINE


def _regions(rates: RateAnswer, regions: Sequence[RateRegion]) -> list[str]:
    """With enough digits that no two ends of the answer read alike."""
    ends = {end for piece in rates.pieces for end in (piece.region.start, piece.region.end)}
    digits = DIGITS_OF_AN_END
    while len({scientific(end.low, digits) for end in ends}) < len(ends):
        digits += 3
    return [region_text(region, rates.variable, digits) for region in regions]


def _near_zero(formula: Quotient, rates: RateAnswer) -> str | None:
    """The first terms of the power series, if the interval starts near enough to 0."""
    series = formula.series(TERMS_NEAR_ZERO)
    if series is None or not 0 <= rates.pieces[0].region.start.low < Rational(1, 10):
        return None
    is_all = len(formula.denominator) == 1 and series == formula.numerator
    return " ".join(written_terms(series, rates.variable, _coefficient)) + " + …" * (not is_all)


def _coefficient(value: Rational) -> str:
    return exact(value) if len(exact(value)) <= LONGEST_FRACTION else decimal(value)


def _degree(formula: Quotient) -> int:
    return max(map(len, formula)) - 1
