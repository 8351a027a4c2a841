import pytest


@pytest.fixture
def run(capsys):
    """Run the zxroute command in this process, and return its exit code, output and errors."""
    from zxroute.cli import main

    def run(*arguments):
        with pytest.raises(SystemExit) as exit_:
            main([str(argument) for argument in arguments])
        return exit_.value.code, *capsys.readouterr()

    return run
