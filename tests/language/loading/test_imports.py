import os
import pickle
import shutil
import subprocess
import sys

import pytest

from pnk_language.evaluation.evaluator import Evaluator
from pnk_language.files import Overlay
from pnk_language.loading.loader import Loader
from tests.language.support import ROOT, all_errors, evaluator, fixed, load, only_error, shown

LINK = "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]"


def value(program, expression):
    model = Evaluator(program)
    return model.text(model.evaluate_text(expression))


def test_imports_are_relative_and_transitive_and_bring_no_queries():
    files = {
        "sub/a.pnk": 'import "../b.pnk" let a = b + 1 show nothing check (',
        "b.pnk": "let b = 1",
    }
    model = evaluator('import "sub/a.pnk" import "./b.pnk"', files)
    assert model.program.queries == ()
    assert model.evaluate_text("a + b") == 3


def test_a_declaration_hides_an_imported_one_in_its_own_file_only():
    files = {"a.pnk": "let n = 1 let a = n", "b.pnk": 'import "a.pnk" let n = 2'}
    assert shown("[n, a]", 'import "a.pnk" let n = 5', files) == "[5, 1]"
    assert shown("n", 'import "a.pnk" import "b.pnk"', files) == "2"
    assert shown("n", 'import "b.pnk" import "a.pnk"', files) == "2"


def test_a_name_from_two_imports_is_an_error_only_where_it_is_used():
    files, imports = {"a.pnk": "let n = 1", "b.pnk": "let n = 2"}, 'import "a.pnk" import "b.pnk"'
    assert load(imports, files).errors == ()
    assert len(only_error(f"{imports} show «n»", "ambiguous-name", files).related) == 2


def test_fields_of_one_name_are_one_field():
    fields = "field sw field p : {tcp, udp}"
    files = {"a.pnk": f"{fields} let a = sw <- 1", "b.pnk": f"{fields} let b = sw <- 1"}
    model = evaluator('import "a.pnk" import "b.pnk" field sw show p = udp', files)
    assert model.lookup("a") is model.lookup("b") is model.evaluate_text("sw <- 1")
    only_error('import "a.pnk" field «sw» : 0..3', "conflicting-field", files)
    only_error('import "a.pnk" field «sw»[]', "conflicting-field", files)


def test_a_missing_import_explains_the_unknown_names():
    text = 'import «"none.pnk"» show from_there show 1'
    error = only_error(text, "unreadable-file")
    program = load(text.replace("«", "").replace("»", ""))
    assert [program.blocker(query) for query in program.queries] == [error, None]


@pytest.mark.parametrize(
    ("text", "code", "mended"),
    [
        ("import «netwrok»", "unknown-module", "import network"),
        ("import «mine»", "unknown-module", 'import "mine.pnk"'),
        ('import «"network"»', "unreadable-file", "import network"),
    ],
)
def test_the_wrong_kind_of_import_has_a_fix(text, code, mended):
    assert fixed(text, only_error(text, code)) == mended


def test_an_import_cycle_is_reported_in_the_root_too():
    program = load('import "a.pnk" show a', {"a.pnk": 'import "main.pnk" let a = 1'})
    assert [(error.file, error.code) for error in program.errors] == [
        ("model/a.pnk", "import-cycle"),
        (ROOT, "broken-import"),
    ]
    assert value(program, "a") == "1"
    only_error('import «"main.pnk"»', "import-cycle")


@pytest.mark.parametrize(
    ("name", "reason"),
    [("folder", "folder"), ("binary", "binary"), ("none", "no such file"), ("", "folder")],
)
def test_what_cannot_be_read_is_named(tmp_path, name, reason):
    (tmp_path / "folder").mkdir()
    (tmp_path / "binary").write_bytes(bytes(range(256)))
    (tmp_path / "main.pnk").write_text(f'import "{name}"')
    for file in "main.pnk", name:
        program = Loader().load(str(tmp_path / file))
        (error,) = program.errors
        assert error.code == "unreadable-file" and reason in error.message
        assert error.file in program.sources


def test_a_file_is_the_same_by_any_path(tmp_path):
    folder = tmp_path / "my cafe\u0301"
    folder.mkdir()
    (folder / "a.pnk").write_text("let a = 1", encoding="utf-16")
    (tmp_path / "link").symlink_to(folder)
    text = 'import "my caf\u00e9/a.pnk" import "link/a.pnk" import "link\\a.pnk" show a'
    (tmp_path / "main.pnk").write_text(text, encoding="utf-8")
    program = Loader().load(str(tmp_path / "main.pnk"))
    assert program.errors == () and len(program.sources) == 2


def test_a_buffer_hides_its_file_and_each_load_sees_the_disk(tmp_path):
    main, lib = tmp_path / "main.pnk", tmp_path / "lib.pnk"
    main.write_text('import "lib.pnk" import "later.pnk"')
    lib.write_text("let a = 1")
    loader = Loader()
    first = loader.load(str(main))
    assert value(first, "a") == "1"
    assert str((tmp_path / "later.pnk").resolve()) in first.watched
    assert value(loader.load(str(main), Overlay({str(lib): "let a = 2"})), "a") == "2"
    lib.write_text("let a = 3")
    assert value(loader.load(str(main)), "a") == "3"
    assert loader.load(str(main)).module is first.module


def test_a_setting_overrides_a_param_in_any_file_and_sees_the_roots_names():
    files = {"a.pnk": "param k = 1 let twice = 2 * k"}
    text = 'import "a.pnk" let n = 5'
    assert shown("[twice, n]", text, files, settings={"k": "n + 1", "n": "0"}) == "[12, 5]"


@pytest.mark.parametrize(
    ("setting", "code"),
    [("1 +", "syntax-error"), ("zzz", "unknown-name"), ("1/0", "division-by-zero")],
)
def test_an_error_in_a_setting_is_shown_in_it(setting, code):
    program = load("param k = 1 show k", settings={"k": setting})
    (error,) = all_errors(program)
    assert (error.code, program.sources[error.file].text) == (code, setting)


def test_a_setting_cannot_use_its_own_param():
    (error,) = all_errors(load("param k = 1 show k", settings={"k": "k + 1"}))
    assert error.code == "recursion"


def test_a_path_that_is_set_may_be_relative_to_the_current_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "net.gml").write_text(LINK)
    text = 'param file = "none" let net = topology(file)'
    assert shown("switches(net)", text, settings={"file": '"net.gml"'}) == "[1, 2]"
    only_error('show «topology("net.gml")»', "unreadable-file")


def test_a_topology_may_have_decomposed_accents_in_its_name(tmp_path):
    (tmp_path / "e\u0301.gml").write_text(LINK)
    main = str(tmp_path / "main.pnk")
    for name in "e\u0301", "\u00e9":
        program = Loader().load(main, Overlay({main: f'let net = topology("{name}.gml")'}))
        assert value(program, "switches(net)") == "[1, 2]"


def test_a_snapshot_needs_no_files(tmp_path):
    folder = tmp_path / "model"
    folder.mkdir()
    (folder / "net.gml").write_text(LINK)
    (folder / "a.pnk").write_text('param file = "none" let read(path) = topology(path)')
    (folder / "main.pnk").write_text('import network import "a.pnk" let net = read(file)')
    program = Loader().load(str(folder / "main.pnk"), settings={"file": '"net.gml"'})
    sent = pickle.dumps(program.snapshot)
    shutil.rmtree(folder)
    restored = Loader().restore(pickle.loads(sent))
    assert restored.digest == program.digest
    assert value(restored, "entries(net, 1)") == "[[2, 0]]"


def test_links_lead_to_imports_and_topologies():
    text = 'import "a.pnk" show topology("../n.gml") show topology("topohub:x")'
    assert [(text[slice(*span)], file) for span, file in load(text).links] == [
        ('"a.pnk"', "model/a.pnk"),
        ('"../n.gml"', "n.gml"),
    ]


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere file names are always Unicode")
def test_a_path_with_accents_is_found_under_an_ascii_locale(tmp_path):
    (tmp_path / "réseau.pnk").write_text("let n = 1")
    (tmp_path / "main.pnk").write_text('import "réseau.pnk" show n', encoding="utf-8")
    script = "from pnk_language.loading.loader import Loader\n"
    script += "assert not Loader().load('main.pnk').errors"
    env = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=env, check=True)


@pytest.mark.parametrize("text", ["maps/a.gml", "Abilene", "New York"])
def test_a_setting_that_lost_its_quotes_to_the_shell_says_so(text):
    (error,) = all_errors(load('param file = "b.gml" show file', settings={"file": text}))
    assert error.message.endswith(f"""--set 'file="{text}"'""")


@pytest.mark.parametrize("first", ["network", '"mine.pnk"'])
def test_a_name_in_any_of_the_users_files_hides_the_librarys(first):
    files = {"mine.pnk": 'import "deep.pnk"\nlet delivery(x) = x + 1', "deep.pnk": "let model = 7"}
    text = f'import {first}\nimport network\nimport "mine.pnk"'
    arrives = "worst_ingress(fattree(2), 1, ecmp_plain, no_failures)"
    assert shown(f"[delivery(1), model, {arrives}]", text, files) == "[2, 7, 1]"
