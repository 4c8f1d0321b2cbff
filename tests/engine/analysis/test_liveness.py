from pnk_engine.analysis.liveness import Liveness
from tests.engine.support import World, seeds


def test_the_input_value_of_a_dead_field_changes_no_output():
    tried = 0
    for seed in seeds(200):
        world = World(seed)
        program = world.program()
        oracle, dead = world.oracle(program), Liveness().dead(program)
        for packet in oracle.packets if dead else ():
            values = zip(oracle.fields, packet, strict=True)
            cleared = tuple(0 if field.bit & dead else value for field, value in values)
            assert oracle.rows([packet]) == oracle.rows([cleared]), seed
            tried += 1
    assert tried
