"""Files as people save them give the same results as clean ones."""

import codecs
import unicodedata

import pytest

from tests.workbench.support import answers, check, errors, write

FILES = {
    "main é.pnk": """\
# Réseau
import "sous dossier/côté.pnk"
let net = topology("réseau.gml")
show "é": switch(net, "Zürich")
show prob(départ <- 1; arrivée)
check arrivée == skip
""",
    "sous dossier/côté.pnk": """\
field départ
let arrivée = départ = 1; (skip +[0.8] drop)
""",
    "réseau.gml": """\
graph [
  node [ id 3 label "Genève" ]
  node [ id 7 label "Zürich" ]
  edge [ source 3 target 7 ]
]
""",
}


def decomposed(text):
    return unicodedata.normalize("NFD", text)


def outside_quotes(text, old, new):
    parts = text.split('"')
    parts[::2] = [part.replace(old, new) for part in parts[::2]]
    return '"'.join(parts)


WAYS = {
    "clean": str.encode,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 LE": lambda text: codecs.BOM_UTF16_LE + text.encode("utf-16-le"),
    "UTF-16 BE": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "tabs": lambda text: outside_quotes(text, " ", "\t"),
    "form feeds": lambda text: text.replace("\n", "\n\f"),
    "no-break spaces": lambda text: outside_quotes(text, " ", "\xa0"),
    "no final newline": str.rstrip,
    "a comment last": lambda text: text + "# fin",
    "decomposed accents": decomposed,
    "mixed accents": lambda text: text if "import" in text else decomposed(text),
}
PASTED = {
    "show “label”: 1": "quote",
    "show 3 − 1": "minus",
    "show prob(skip +[0,8] drop)": "comma",
}


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ordinary")
    for way, save in WAYS.items():
        for name, text in FILES.items():
            write(folder / way / name, save(text))
    return check(*(f"{way}/main é.pnk" for way in WAYS), cwd=folder)[1]


@pytest.mark.parametrize("way", WAYS)
def test_sources_imports_and_topologies(report, way):
    file = f"{way}/main é.pnk"
    assert [found for found in report["diagnostics"] if found["file"].startswith(f"{way}/")] == []
    assert answers(report, file) == ["7", "4/5", "fails"]
    assert [result["line"] for result in report["results"] if result["file"] == file] == [4, 5, 6]


def test_pasted_characters_are_named():
    _, report = check(write("a.pnk", "\n".join(PASTED)))
    assert len(errors(report)) == len(PASTED)
    for error, word in zip(errors(report), PASTED.values(), strict=True):
        assert word in error["message"]
