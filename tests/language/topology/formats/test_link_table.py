from fractions import Fraction

import pytest

from tests.language.topology.support import labelled_pairs, pairs, read, refusal, warning


def table(text):
    return read(text, "links.csv")


@pytest.mark.parametrize(
    "text",
    [
        "source,target,loss\nx,y,0.1\ny,z,0.5",
        "Graph of links, spring;;\n;;\nSource;Target;loss\nx;y;0,1\n;;\ny;z;0,5\n",
        "From\tTo\tloss\t\r\nx\ty\t10%\t\r\ny\tz\t50,0 %\t\r\n",
        'sep=|\n"loss"|"dst"|"src"\n"1E-01"|"y"|"x"\n,5|z|y',
        ',Link ID,A-End,Z-End,loss\n,1, x , y ,"0,1"\n,Link ID,A-End,Z-End,loss\n,2,y,z,"0,5"',
        '# exported\nnode1,node2,loss,note\n="x",y,.1,"two\nlines"\ny,z,.5',
        "u,v,loss\nx,y,0.1\ny,z,0.5",
        "source,target,2024,loss\nx,y,1,0.1\ny,z,1,0.5",
        "Site A,Device A,Site B,Device B,loss\nS,x,S,y,0.1\nS,y,T,z,0.5",
    ],
)
@pytest.mark.parametrize("name", ["links.csv", "links"])
def test_a_table_reads_the_same_however_it_was_saved(text, name):
    net = read(text, name)
    assert (labelled_pairs(net), net.warnings) == (["xy", "yz"], ())
    assert [net.link_attr(2, j, "loss") for j in (1, 2)] == [Fraction(1, 10), Fraction(1, 2)]


@pytest.mark.parametrize(
    ("delimiter", "cell", "other", "value", "is_guess"),
    [
        (";", "1.250", "0,5", 1250, False),
        (";", "1.250", "0.5", Fraction(5, 4), False),
        (";", "1.250", "7", Fraction(5, 4), True),
        (";", "1,250", "7", Fraction(5, 4), True),
        (",", "1.250", "7", Fraction(5, 4), False),
        (",", "1,250", "0.5", 1250, False),
        (",", "1,250", "7", 1250, True),
        (";", "−1 250,5", "7", Fraction(-2501, 2), False),
        (";", "10.100.100.100", "0,5", "10.100.100.100", False),
        (",", "０．５", "7", Fraction(1, 2), False),
        (";", "-", "7", "-", False),
    ],
)
def test_the_clear_numbers_say_how_to_read_the_others(delimiter, cell, other, value, is_guess):
    rows = [["source", "target", "km"], ["1", "2", f'"{cell}"'], ["2", "3", f'"{other}"']]
    net = table("\n".join(delimiter.join(row) for row in rows))
    assert (net.link_attr(1, 1, "km"), len(net.warnings)) == (value, is_guess)


@pytest.mark.parametrize(
    "header", ["From,From port,To,To port", "Device,Interface,Device,Interface"]
)
def test_ports_say_which_rows_are_one_cable(header):
    named = table(f"{header}\n1,e1,2,e7\n2,e7,1,e1\n1,e2,2,e8")
    assert (pairs(named), named.link_attr(2, 2, "port_name")) == ([(1, 2)] * 2, "e8")
    assert list(table(f"{header}\n1,5,2,7\n2,7,1,5").links()) == [(1, 5, 2, 7)]


def test_a_column_may_mark_hosts_or_arcs():
    net = table("Source,Target,Target role,Type\n1,2,,Directed\n2,1,,Directed\n2,3,Server,")
    assert (pairs(net), net.hosts, net.warnings) == ([(1, 2)], (((2, 2),),), ())


@pytest.mark.parametrize(
    ("text", "links", "doubt"),
    [
        ("A,B\nB,C", "AB BC", "line 1: there is no header"),
        ("A,B\nC,D", "AB CD", "line 1: there is no header"),
        ("Von;Nach;km\nx;y;1,5", "xy", 'line 1: "Von" and "Nach" are taken for the titles'),
        ("from,to,km\nx,y,1\n,z,2\ny,,3", "xy", 'line 3: the row with "z" does not name two ends'),
        ("from,to\nx,y\nTotal,1", "xy", 'line 3: the row with "Total"'),
        ("x,z\nfrom,to\nx,y", "xy", "line 1: a row above the header"),
        ("from,to\nx,y\ny,x", "xy xy", 'line 3: "y" and "x" are listed both ways round'),
        ("from,to\nx,y\nX,y", "Xy xy", 'line 3: "x" and "X" are taken for two nodes'),
        ("from,to\nx,y\n#3,y", "xy", 'line 3: the row with "#3" is taken for a comment'),
        ("from,to,n,n\nx,y,1,2", "xy", 'line 1: a second column "n"'),
        ('from,to,n\nx,y,"a\ny,z,b"', "xy", "line 2: the quoted cell"),
    ],
)
def test_a_guess_gets_a_warning(text, links, doubt):
    net = table(text)
    assert labelled_pairs(net) == links.split()
    assert warning(net).startswith(doubt)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to,loss\nx,y,0,1", "line 2: this row has more cells than the header"),
        ('from,to\nx,"y\ny,z', "line 2: a quote is never closed"),
        (",x,y\nx,0,1\ny,1,0", "line 1: this is a matrix"),
        ("x\ny", "no row has two cells"),
    ],
)
def test_a_mistake_has_a_cause_and_a_line(text, message):
    assert refusal(text, "a.csv").startswith(message)
