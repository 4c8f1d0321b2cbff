"""Programs that copy packets, as Boolean diagrams of the relation between input and output.

The diagram of `skip & f = 1; f <- 2; g <- 0` has a matrix for `f`, whose entries are relations
on the fields below it:

                  to 2       stays
    from 1       g <- 0      skip
    from 2        skip
    from other               skip

A row keeps the outputs that share an entry as the bits of one integer, so a set of switches is
united in one machine operation. That is why these are not the weighted diagrams, which have an
edge for each output: the closure of a backbone has tens of millions of them.

The idea is that of KATch (Moeller et al., PLDI 2024). docs/verdicts.md has the proofs.
"""
