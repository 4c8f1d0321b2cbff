"""Compare with…"""

import pytest
from pygls.exceptions import JsonRpcException

MODEL = """field f : 0..1
let ‸sure = f <- 1
let lossy = f <- 1 +[1/2] drop
let same = f <- 0; f <- 1
let other = f <- 0
let count = 3
let net = fattree(4)
let set(n) = f <- n"""


def test_in_a_plain_client_pick_another_see_the_relation_and_insert_the_check(neovim):
    buffer = neovim.open(MODEL)
    neovim.choices += ["lossy", "Insert check sure > lossy"]
    comparison = neovim.click(buffer.actions()["Compare with…"])
    assert comparison["relation"] == ">"
    neovim.until(lambda: buffer.text.endswith("f <- n\ncheck sure > lossy\n"))
    picking, telling = neovim.heard["window/showMessageRequest"]
    assert [action.title for action in picking.actions] == ["lossy", "same", "other"]
    assert telling.message.startswith("sure > lossy\nOn input")
    assert "1/2" in telling.message


def test_dismissing_the_choice_does_nothing(neovim):
    assert neovim.click(neovim.open(MODEL).actions()["Compare with…"]) is None


@pytest.mark.parametrize(
    ("other", "relation", "check"),
    [
        ("lossy", ">", "check sure > lossy"),
        ("same", "==", "check sure == same"),
        ("other", "incomparable", "check sure !== other"),
    ],
)
def test_the_offered_check_holds(editor, other, relation, check):
    buffer = editor.open(MODEL)
    (argument,) = buffer.actions()["Compare with…"].arguments
    assert argument["candidates"] == ["lossy", "same", "other"]
    comparison = editor.command("pnk.compare", {**argument, "other": other})
    assert (comparison["relation"], comparison["check"]) == (relation, check)
    editor.command("pnk.insertCheck", {"uri": buffer.uri, "check": check})
    assert buffer.verdicts() == ["holds"]


def test_what_is_no_program_cannot_be_compared(editor):
    buffer = editor.open(MODEL.replace("‸", "").replace("count", "‸count"))
    assert "Compare with…" not in buffer.actions()
    argument = {"uri": buffer.uri, "name": "sure"}
    comparison = editor.command("pnk.compare", {**argument, "other": "count"})
    assert (comparison["relation"], comparison["check"]) == (None, None)
    assert "`count` is a number" in comparison["message"]
    with pytest.raises(JsonRpcException, match="not declared"):
        editor.command("pnk.compare", {**argument, "other": "nothing"})
