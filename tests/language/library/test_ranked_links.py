from tests.language.support import shown


def test_a_cell_of_a_row_whose_place_is_not_settled_serves_as_a_switch():
    """On a line towards switch 1, all traffic crosses the first link, so that gains most."""
    text = """import network
    let net = graph([[s, s + 1] for s in 1..9])
    let top = critical_links(net, 1, ecmp_failover, switch_failures(1/997))[0]
    """
    assert shown("[peer(net, top[0], top[2]), distance(net, top[1], 10)]", text) == "[2, 8]"
