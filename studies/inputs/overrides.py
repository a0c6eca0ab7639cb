"""A study file's changes to the modelling protocol and to the formulas' coefficients."""

from collections.abc import Sequence

from pydantic import ValidationError

from analytic.formulas.formula import Formula
from studies.inputs import limits
from studies.inputs.block import Block
from studies.inputs.faults import advice, quoted
from studies.inputs.unused import known_formulas
from studies.models.protocol import Protocol


def read_protocol(block: Block) -> Protocol:
    block.allow(tuple(Protocol.model_fields))
    given = {key: value for key, value in block.content.items() if key in Protocol.model_fields}
    try:
        return Protocol.model_validate(given)
    except ValidationError as error:
        for each in error.errors():
            cause = each["msg"].replace("Input should", "this must")
            block.blame(".".join(map(str, each["loc"])), f"{cause}, not {quoted(each['input'])}")
        return Protocol()


def read_coefficients(study: Block, own: Sequence[Formula]) -> dict[str, dict[str, float]]:
    """Coefficients by formula id. Their names are case-sensitive, as an equation may have both c and C."""
    if "coefficients" not in study.content:
        return {}
    formulas = {formula.id: formula for formula in (*known_formulas(), *own)}
    coefficients = {}
    for id_, block in study.named_blocks("coefficients"):
        if id_ not in formulas:
            block.blame("", f"there is no such formula; {advice(id_, formulas)}")
            continue
        formula = formulas[id_]
        block.allow(formula.coefficient_names)
        if missing := [name for name in formula.user_coefficients if name not in block.content]:
            block.blame("", f"this formula also needs {', '.join(missing)}")
        coefficients[id_] = read_numbers(block)
    return coefficients


def read_numbers(block: Block) -> dict[str, float]:
    numbers = {}
    for name, value in block.content.items():
        if type(value) in (int, float) and abs(value) <= limits.LARGEST:
            numbers[name] = float(value)
        else:
            block.blame(name, f"a plain, finite number is needed, not {quoted(value)}")
    return numbers
