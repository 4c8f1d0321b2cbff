r"""What a program does to one packet, as a weighted decision diagram. Knows no term.

The diagram of `if f = 0 then (g <- 1 +[1/3] drop) else skip` is read from the top:

               test f
           0  /      \  1 and above
        write g       1        no write on this path: every field keeps its value
           1 |
            1/3                the leaf is the weight of the path

A *test* node follows the one branch that holds the input's value. A *write* node has a branch for
each value that the output may have. So f = 0 comes out with g = 1 with weight 1/3, and the weight
that is missing is dropped. Read as a matrix, a row is an input packet and a column an output:
`+[r]` is a weighted sum of matrices, `;` their product, and a loop a geometric series.

The shape follows the symbolic packet programs of KATch (Moeller et al., PLDI 2024), with weights
on the edges. An operation costs at most the number of combinations of nodes that it meets.
"""
