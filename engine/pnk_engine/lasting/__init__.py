"""Programs that draw many bits once and then only read them, such as links that stay cut.

A diagram of such a program is a function of all the bits at once, which can be exponential. Here
one packet is followed instead, and a bit is drawn when it is first read and forgotten when it
cannot be read again. Knows nothing of sets of packets. docs/lasting.md has the proofs.

    draws        finds the draws in a sequence, and groups them into independent causes
    knowledge    what a run has seen of the causes, packed into an integer
    readers      read a field or a graph test from that knowledge
    control      cuts a program into loop-free steps between control points
    steps        compiles the step from one state
    trips        the chain whose nodes pair a state with knowledge
    availability hands a question about connectivity alone to the frontier sweep
    exact, flow, fewest_faults, visits: the questions that this chain answers
"""
