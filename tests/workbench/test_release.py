"""The public names of release 0.1.0. Names may be added; none of these may go or change."""

import inspect
import json
from pathlib import Path

import pytest

import probnetkat
from probnetkat.cli.group import pnk
from tests.workbench.support import EVERY_KIND_OF_RESULT, check, write

SIGNATURES = {
    "load": "path parameters",
    "loads": "text parameters",
    "Counterexample": "input event output left right",
    "Diagnostic": "file line column code message",
    "Expression": "text",
    "ModelError": "message diagnostics",
    "Field.set": "self value",
    "Model.run": "self labels jobs memory",
    "Model.with_parameters": "self parameters",
    "Program.check": "self relation other ignoring per_packet",
    "Program.choice": "self probability other",
    "Program.compare": "self other ignoring per_packet",
    "Program.matrix": "self inputs fields",
    "Program.mean_hops": "self",
    "Program.min_prob": "self inputs",
    "Program.prob": "self hops",
    "Program.show": "self",
    "Program.star": "self",
    "Program.then_else": "self then otherwise",
    "Program.var": "self field value",
    "Program.while_do": "self body",
}
LIMITS = "--set --timeout --memory"
FLAGS = {
    "check": f"--json --only --jobs --cluster --junit --csv {LIMITS}",
    "explain": f"--input --format --out {LIMITS}",
    "plot": f"--out --format --only --title --x-label --y-label {LIMITS}",
    "draw": "--out --format --run --for --delivery --input --switch-field --link-field --title "
    + LIMITS,
    "export": f"--only --for --format --out {LIMITS}",
    "fmt": "--check",
    "init": "",
}


def has(names, wanted):
    return set(wanted.split()) <= set(names)


def keys_in(data):
    if isinstance(data, dict):
        return {*data, *keys_in(list(data.values()))}
    return {key for item in data for key in keys_in(item)} if isinstance(data, list) else set()


def test_the_names_of_the_api():
    classes = "Counterexample Diagnostic Expression Field Matrix Model ModelError Program Result"
    assert has(probnetkat.__all__, f"{classes} Results Undecided load loads")
    assert all(hasattr(probnetkat, name) for name in [*probnetkat.__all__, "__version__"])
    model = probnetkat.loads("field f : 0..1  show 1")
    assert has(dir(model), "parameters timeout") and has(dir(model["f"]), "name")
    assert has(dir(model["f <- 0"].matrix()), "array exact labels")
    assert has(
        dir(model["f <- 0"].show()),
        "kind label line bindings status value text distribution relation counterexample packet "
        "reason diagnostics seconds",
    )


@pytest.mark.parametrize("name", SIGNATURES)
def test_the_arguments_of_the_api(name):
    function, released = probnetkat, SIGNATURES[name].split()
    for part in name.split("."):
        function = getattr(function, part)
    parameters = list(inspect.signature(function).parameters.values())
    assert [each.name for each in parameters[: len(released)]] == released
    assert all(each.default is not each.empty for each in parameters[len(released) :])


@pytest.mark.parametrize("name", FLAGS)
def test_the_flags(name):
    options = pnk.get_command(None, name).params
    assert has([flag for option in options for flag in option.opts], FLAGS[name])


def test_the_keys_of_the_json():
    _, report = check(write("a.pnk", EVERY_KIND_OF_RESULT))
    assert has(report, "diagnostics results interrupted")
    assert has(
        report["diagnostics"][0],
        "file line column end_line end_column severity code message related fixes",
    )
    failure, comparison, program, least, text, false, _ = report["results"]
    assert has(failure, "file line kind label bindings status seconds")
    assert has(failure["counterexample"], "input event output left right")
    assert has(failure["run"], "side probability most_likely routine_draws steps")
    assert has(keys_in(failure["run"]["steps"]), "kind text file line column packets assigned")
    assert has(comparison, "relation left_ahead right_ahead")
    assert has(
        keys_in(program["distribution"]), "classes cut input delivered outputs changes probability"
    )
    assert has(least, "value packet") and has(text, "text") and has(false, "reason")


def test_the_commands_and_settings_of_vs_code():
    manifest = Path(__file__).parents[2] / "vscode-extension/package.json"
    offered = json.loads(manifest.read_text(encoding="utf-8"))["contributes"]
    names = [each["command"] for each in offered["commands"]]
    names += offered["configuration"]["properties"]
    assert has(
        [name.removeprefix("probnetkat.") for name in names],
        "runAll cancelAll showResults compare insertSymbol openExample restartServer "
        "installServer showOutput run timeout memory jobs serverPath",
    )
