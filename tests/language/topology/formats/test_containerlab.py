from fractions import Fraction

import pytest

from tests.language.topology.support import labels, pairs, read, refusal, warning

LAB = """\
name: lab
topology:
  defaults: {kind: linux}
  kinds:
    linux: {labels: {role: server}}
    srl: &small {type: ixrd2}
  groups:
    leaves: {kind: srl}
  nodes:
    no: {<<: *small, kind: ceos}
    010: {group: leaves}
    client:
  links:
    - endpoints: [no:e1, "010:e1"]
      vars: {loss: 0.1}
    - type: veth
      endpoints:
        - {node: no, interface: e2}
        - {node: 010, interface: e2}
    - endpoints: ["client:eth1", "no:e3"]
"""


def test_a_lab_has_its_nodes_links_and_inherited_settings():
    net = read(LAB)
    assert (labels(net), pairs(net), net.hosts) == (["no", "010"], [(1, 2)] * 2, (((1, 3),),))
    assert [net.attr(s, "type") for s in (1, 2)] == ["ixrd2", "ixrd2"]
    assert net.link_attributes(1, 1) == {"port_name": "e1", "loss": Fraction(1, 10)}


@pytest.mark.parametrize(
    ("more", "doubt"),
    [
        (
            '    - endpoints: ["no:e4", "host:tap"]',
            'line 21: the link at "no" leads out of the lab',
        ),
        ("    - {type: dummy, endpoint: {node: no, interface: e4}}", "line 21: the link at"),
        ('links:\n  - endpoints: ["no:e4", "010:e4"]', 'line 22: the list "links" is passed over'),
    ],
)
def test_what_is_no_link_of_the_lab_gets_a_warning(more, doubt):
    net = read((LAB + more).replace("010", "r2"))
    assert net.link_count == 2
    assert warning(net).startswith(doubt)


LAUGHS = "a0: &a0 [x]\n" + "".join(f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 9}]\n" for i in range(30))
TOWER = f"a: &a {'[' * 300}{']' * 300}\nb: {'[' * 300}*a{']' * 300}"


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ('    - endpoints: ["no:e4", "r9:e1"]', 'line 21: an edge names "r9"'),
        ('    - endpoints: ["no:e4"]', "line 21: a link has two `endpoints`"),
        ("  links: []", 'line 21: the key "links" is given twice'),
        ("\tx: 1", "indent with spaces"),
        ("---\na: 1", "line 22: a second document"),
        ("x: {{ .name }}", "template"),
        ("x: !!python/object/apply:os.getcwd []", "line 21: the YAML tag"),
        ("x: &x [*x]", 'line 21: the alias "x" follows no finished anchor'),
        ("x: " + "[" * 100_000, "limit of 500"),
        (TOWER, "line 22: items are nested past the limit of 500"),
        (LAUGHS, "ten million"),
    ],
    ids=lambda text: text[:20],
)
def test_a_mistake_has_a_cause_and_a_line(more, message):
    assert message in refusal(LAB + more, "lab.clab.yml")
