"""The chance that working links join some nodes of a graph. Knows only graphs and weights.

The cost is linear in the links, and exponential only in how many nodes must be open at once.
docs/lasting.md has the proofs.

    links        links that fail on their own or through shared causes
    reductions   drop the parts that cannot matter, and merge links in series and in parallel
    node_order   searches for an order that keeps few nodes open
    frontier     the sweep, which keeps one weight for each partition of the open nodes
"""
