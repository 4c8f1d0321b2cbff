import json
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path
from textwrap import dedent

import click
import pytest

from probnetkat.cli import group
from probnetkat.cli.group import COMMANDS, run
from tests.workbench.support import ENDLESS, VAST, answers, check, errors, pnk, write

MODEL = """\
field sw, pt
param loss = 1/5
let send = sw = 1; pt = 1; (drop +[loss] skip)
check "lossless": send == sw = 1; pt = 1
compare send, skip
show "rate": prob(sw <- 1; pt <- 1; send) * k for k in 1..2
"""


def test_json_has_the_keys_of_the_contract():
    status, report = check(write("a.pnk", MODEL))
    failed, compared, once, twice = report["results"]
    assert status == 1
    assert failed.pop("seconds") >= 0
    assert failed.pop("run")["steps"]
    assert failed == {
        "file": "a.pnk",
        "line": 4,
        "kind": "check",
        "label": "lossless",
        "bindings": {},
        "status": "fails",
        "counterexample": {
            "input": [{"sw": 1, "pt": 1}],
            "event": "exactly",
            "output": [],
            "left": "1/5",
            "right": "0",
        },
    }
    assert (compared["status"], compared["relation"], compared["label"]) == ("done", "<", None)
    assert (once["bindings"], once["value"], twice["value"]) == ({"k": "1"}, "4/5", "8/5")
    assert report["diagnostics"] == []


@pytest.mark.parametrize(
    ("queries", "status"),
    [
        ("", 0),
        (f"check false  show {ENDLESS}", 1),
        ("check false  show 1 / 0", 2),
        ("let unused = skip +[2] drop", 2),
    ],
)
def test_exit_status(queries, status):
    assert pnk("check", write("a.pnk", VAST + queries), "--timeout", 1).returncode == status


def test_set_and_only_apply_across_files():
    files = write("a.pnk", MODEL), write("b.pnk", 'param k = 1  show "k": k  show 0')
    settings = "--set", "loss = 1/k", "--set", "loss=0.5", "--set", "k=sum(1..3)"
    status, report = check(*files, *settings, "--only", "rate", "--only", "k")
    assert (status, answers(report)) == (0, ["1/2", "1", "6"])


def test_a_setting_or_label_that_matches_nothing_is_an_error():
    status, report = check(write("a.pnk", MODEL), "--set", "los=0", "--only", "rat")
    assert (status, report["results"]) == (2, [])
    assert [(found["code"], found["message"]) for found in errors(report)] == [
        ("unknown-parameter", "there is no `param los`; the parameters are `loss`"),
        ("unknown-label", 'no query has the label "rat"; the labels are "lossless", "rate"'),
    ]


def test_a_bad_setting_is_shown_with_a_caret():
    done = pnk("check", write("a.pnk", MODEL), "--set", "loss=1/x")
    assert done.returncode == 2
    assert "--set loss:1:3: error: `x` is not declared" in done.stdout


@pytest.mark.parametrize(
    "arguments",
    [[], ["a", "--set", "k"], ["a", "--timeout", "-1"], ["a", "--timeout", "nan"],
     ["a", "--jobs", "x"], ["--csv", "a.pnk", "b.pnk"]],
)  # fmt: skip
def test_bad_usage(arguments, capsys):
    assert run(["check", *arguments]) == 2
    assert "Usage: pnk check" in capsys.readouterr().err


def test_text_for_people():
    text = 'field f : 0..1\ncheck "日本": f\t<- 2 == drop\nshow n / 3 for n in 1..2\ncheck true\n'
    *lines, summary = pnk("check", write("a.pnk", text)).stdout.splitlines()
    assert lines[0] == 'a.pnk:2: check "日本": error'
    assert lines[1].startswith("a.pnk:2:18: error: 2 is outside the domain of `f`")
    assert lines[2:4] == ['  2 | check "日本": f    <- 2 == drop', "    | " + " " * 22 + "^"]
    assert "\n".join(lines[-6:]) == dedent("""\
        a.pnk:3: show n / 3 for n in 1..2:
            n  value       fraction
            -  ----------  --------
            1  ≈ 0.333333  1/3
            2  ≈ 0.666667  2/3
        a.pnk:4: check true: holds""")
    assert summary.startswith("1 check holds, 2 answers, 1 error in ")


def test_an_error_is_reported_once_with_the_calls_that_led_there():
    status, report = check(write("a.pnk", "let f(n) = 1 / n\nshow f(0) + k for k in 1..3"))
    (error,) = errors(report)
    assert (status, answers(report)) == (2, ["error"] * 3)
    assert (error["line"], error["column"]) == (1, 16)
    assert [(r["line"], r["message"]) for r in error["related"]] == [(2, "in the call f(n = 0)")]


def test_numbers_beyond_pythons_limit_on_digits():
    text = "field f  show 1e-9000  check f = 1e9000 == drop"
    done = pnk("check", "--json", write("a.pnk", text))
    tiny, failed = json.loads(done.stdout, parse_int=str)["results"]
    assert tiny["value"] == "1/1" + "0" * 9000
    assert failed["counterexample"]["input"] == [{"f": "1" + "0" * 9000}]


def test_jobs_change_neither_the_answers_nor_their_order():
    sweep = "show i / j for i in 1..20 for j in 0..9  check true"
    files = write("a.pnk", sweep), write("b.pnk", MODEL), write("c.pnk", "show 1 +")
    reports = [check(*files, "--jobs", jobs)[1] for jobs in (1, 3)]
    for result in (result for report in reports for result in report["results"]):
        del result["seconds"]
    assert reports[0] == reports[1]
    assert answers(reports[1])[10:13] == ["error", "2", "1"]


def test_a_module_in_the_current_folder_is_not_imported_by_workers():
    write("pickle.py", "raise SystemExit('imported')")
    script = "import probnetkat; print(probnetkat.loads('show 7').run()[0])"
    assert subprocess.check_output([sys.executable, "-P", "-c", script], text=True) == "7\n"


def test_version(capsys):
    assert run(["--version"]) == 0
    assert capsys.readouterr().out == f"pnk {version('probnetkat')}\n"


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_and_option_has_help(name, capsys):
    command = group.pnk.get_command(None, name)
    assert run([name, "--help"]) == run(["-h"]) == 0
    assert f"\n  {name} " in capsys.readouterr().out
    assert all(option.help for option in command.params if isinstance(option, click.Option))


def test_init_writes_a_model_that_passes_and_is_formatted():
    assert pnk("init").returncode == 0
    status, report = check("model.pnk")
    # 9/10 directly, and else over two more links.
    assert (status, report["diagnostics"]) == (0, [])
    assert answers(report) == ["holds", "holds", "9/10", "981/1000", "done"]
    assert run(["fmt", "--check", "model.pnk"]) == 0


def test_init_takes_a_file_or_a_folder_and_overwrites_nothing(capsys):
    write("mine.pnk", "# mine")
    assert [run(["init", path]) for path in ("new.pnk", "my net", "mine.pnk")] == [0, 0, 2]
    assert Path("new.pnk").read_text() == Path("my net/model.pnk").read_text()
    assert Path("mine.pnk").read_text() == "# mine"
    assert "exists already" in capsys.readouterr().err


def test_wildcards_are_expanded_where_the_shell_does_not(monkeypatch):
    write("a.pnk", "show   1")
    assert run(["fmt", "--check", "*.pnk"]) == (1 if sys.platform == "win32" else 2)
    monkeypatch.setattr(sys, "platform", "win32")
    assert run(["fmt", "--check", "*.pnk"]) == 1


@pytest.mark.parametrize(("typed", "meant"), [("chek", "pnk check"), ("a.pnk", "pnk check FILE")])
def test_a_mistyped_command_is_met_with_the_likely_one(typed, meant, capsys):
    assert run([typed]) == 2
    assert f"Did you mean `{meant}`?" in capsys.readouterr().err
