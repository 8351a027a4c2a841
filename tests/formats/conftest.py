import pytest

import zxroute
from zxroute.convert.qiskit_circuits import to_qiskit


@pytest.fixture(scope="session")
def load_text(tmp_path_factory):
    """Load text as if it were a file with the given suffix."""
    folder = tmp_path_factory.mktemp("texts")

    def load(text, suffix):
        path = folder / f"circuit{suffix}"
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return zxroute.load(path)

    return load


@pytest.fixture(scope="session")
def read(load_text):
    """Like `load_text`, but give a Qiskit circuit."""
    return lambda text, suffix=".qasm": to_qiskit(load_text(text, suffix))
