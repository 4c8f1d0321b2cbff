"""The commands that release 0.1.0 offered to editors. None of them may go."""


def test_the_commands(bare):
    offered = bare.capabilities.execute_command_provider.commands
    assert {"pnk.run", "pnk.cancel", "pnk.compare", "pnk.insertCheck"} <= set(offered)
