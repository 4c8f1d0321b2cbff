"""Users' text is shown as text. A real Markdown parser is the judge."""

import pytest
from markdown_it import MarkdownIt

from pnk_server.markup import Code, Grid, Prose, markdown

HOSTILE = [
    "[click](command:workbench.action.quit)",
    "![x](https://example.invalid/x.png)",
    "<img src=x onerror=alert(1)> <b>b</b> &amp;",
    "**bold** _it_ `code` ~~gone~~ a_b_c",
    "# heading",
    "1. item",
    "- item",
    "> quote",
    "a | b \\| c \\",
    "``` fence ````",
    "<https://example.invalid>",
    "[ref]: command:x",
    "===",
]
PARSER = MarkdownIt("commonmark").enable(["table", "strikethrough"])


def shown(text):
    """The pieces of text that a reader sees; fails if any inline markup takes effect."""
    inlines = [token.children for token in PARSER.parse(text) if token.type == "inline"]
    assert {child.type for children in inlines for child in children} <= {"text", "hardbreak"}
    return ["".join(child.content or "\n" for child in children) for children in inlines]


@pytest.mark.parametrize("text", HOSTILE)
def test_prose_cells_and_code_stay_text(text):
    assert shown(markdown([Prose(f"first\n{text}")])) == [f"first\n{text}"]
    assert shown(markdown([Grid(["a", "b"], [[text, "c"]])])) == ["a", "b", text, "c"]
    (fence,) = PARSER.parse(markdown([Code(f"x\n{text}")]))
    assert fence.content == f"x\n{text}\n"


def test_a_comment_stays_text_in_hover_completion_and_signature(editor):
    comment = "".join(f"# {line}\n" for line in HOSTILE)
    buffer = editor.open(f"{comment}let risky(x) = x\nlet f(y) = ris‸ky(y)")
    wanted = ["\n".join(HOSTILE)]
    assert shown(buffer.hover()) == wanted
    assert shown(buffer.ask("completion").items[0].documentation.value) == wanted
    buffer.change(buffer.text.replace("(y)", "(‸y)").replace("f(‸y)", "f(y)"))
    assert shown(buffer.ask("signatureHelp").signatures[0].documentation.value) == wanted


def test_a_label_or_value_makes_no_link_or_icon_in_a_lens_or_message(neovim):
    hostile = "[x](command:quit) $(bug)"
    buffer = neovim.open(f'show "{hostile}": "{hostile}"')
    neovim.click(buffer.lenses()[0])
    for text in (buffer.titles()[0], neovim.client.messages[0].message):
        assert "command:quit" in text
        assert "](" not in text and "$(" not in text
