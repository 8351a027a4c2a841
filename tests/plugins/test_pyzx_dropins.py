import subprocess
import sys

import numpy as np
import pytest
import pyzx
from oracles import after_additions, random_invertible
from pyzx.linalg import Mat2
from pyzx.routing import ElimMode, create_architecture
from pyzx.routing.parity_maps import CNOT_tracker

import zxroute
from zxroute import InputError
from zxroute.device.resolve import as_device
from zxroute.synthesis.linear.strategies import STRATEGIES


@pytest.fixture
def installed():
    with zxroute.install():
        yield


def patched_functions():
    return [pyzx.extract_circuit, pyzx.extract.extract_circuit, pyzx.routing.gauss, Mat2.gauss, Mat2.to_cnots]


def pairs(gates):
    return [(gate.control, gate.target) for gate in gates]


def reduced_graph():
    graph = pyzx.generate.CNOT_HAD_PHASE_circuit(4, 40, seed=0).to_graph()
    pyzx.full_reduce(graph)
    return graph


def test_installing_can_be_nested_and_undone():
    originals = patched_functions()
    with zxroute.install():
        patched = patched_functions()
        assert not set(patched) & set(originals)
        with zxroute.install():
            pass
        assert patched_functions() == patched
    assert patched_functions() == originals
    zxroute.install()
    zxroute.install().uninstall()
    assert patched_functions() == originals


@pytest.mark.slow
def test_importing_patches_nothing():
    code = "import pyzx; old = pyzx.Mat2.gauss; from zxroute import install; assert pyzx.Mat2.gauss is old"
    subprocess.run([sys.executable, "-c", code], check=True, cwd=zxroute.__path__[0] + "/..")


def test_calls_without_a_device_are_as_before():
    def calls():
        matrix, graph = Mat2(random_invertible(4, 0).tolist()), reduced_graph()
        x, line = CNOT_tracker(4), create_architecture("line", n_qubits=4)
        pyzx.routing.gauss(ElimMode.STEINER_MODE, matrix.copy(), line, full_reduce=True, x=x)
        circuit = pyzx.extract_circuit(graph, optimize_czs=False)
        return (
            x.gates,
            circuit.gates,
            graph.num_vertices(),
            matrix.to_cnots(True),
            matrix.gauss(),
            matrix.data,
        )

    before = calls()
    with zxroute.install():
        assert calls() == before


@pytest.mark.usefixtures("installed")
class TestInstalled:
    def test_extract_circuit(self):
        graph = reduced_graph()
        circuit = pyzx.extract_circuit(graph, arch="line:4", strategy="rowcol")
        assert all(abs(gate.control - gate.target) == 1 for gate in circuit.gates if hasattr(gate, "control"))
        ours, expected = circuit.to_matrix(), graph.to_matrix()
        assert abs(np.vdot(ours, expected)) == pytest.approx(np.linalg.norm(ours) * np.linalg.norm(expected))

    def test_gauss(self):
        original = [[0, 1, 1, 0], [0, 1, 1, 0], [0, 0, 0, 1]]
        matrix, x, pivots = Mat2([*original]), CNOT_tracker(3), []
        assert matrix.gauss(True, x, pivot_cols=pivots, arch="star:3", strategy="nash") == 2
        assert (matrix.data, pivots) == ([[0, 1, 1, 0], [0, 0, 0, 1], [0, 0, 0, 0]], [1, 3])
        assert after_additions(original, pairs(x.gates), [(0, 1), (0, 2)]).tolist() == matrix.data

    @pytest.mark.parametrize("name", ["grid:4x4", "heavy-hex:3"])
    def test_to_cnots_computes_the_transpose_as_pyzx_does(self, name):
        original, device = random_invertible(16, 0), as_device(name)
        matrix, expected = Mat2(original.tolist()), np.eye(device.n_qubits)
        expected[:16, :16] = original.T
        gates = matrix.to_cnots(arch=name)
        assert np.array_equal(after_additions(np.eye(device.n_qubits), pairs(gates), device.edges), expected)
        assert matrix.data == original.tolist()

    @pytest.mark.parametrize("mode", [*STRATEGIES, "auto"])
    def test_routing_gauss(self, mode):
        original, order = random_invertible(9, 0), [3, 1, 0, 2, 8, 7, 6, 5, 4]
        matrix, y, square = (
            Mat2(original.tolist()),
            CNOT_tracker(9),
            create_architecture("square", n_qubits=9),
        )
        assert pyzx.routing.gauss(mode, matrix, square, order, full_reduce=True, y=y) == 9
        assert matrix == Mat2.id(9)
        computed = after_additions(np.eye(9), pairs(y.gates), as_device(square).edges)
        assert np.array_equal(computed, original[order][:, order])
        assert pyzx.routing.gauss(mode, Mat2([[1, 1], [1, 1]])) == 1

    def test_bad_options(self):
        with pytest.raises(InputError, match="needs a device"):
            Mat2.id(2).gauss(strategy="rowcol")
        with pytest.raises(InputError, match="Unknown strategy"):
            pyzx.routing.gauss("best", Mat2.id(2))
        with pytest.raises(InputError, match="try_transpose"):
            pyzx.routing.gauss("rowcol", Mat2.id(2), try_transpose=True)
        with pytest.raises(InputError, match="does not fit the matrix"):
            pyzx.routing.gauss("rowcol", Mat2.id(2), permutation=[0, 0])
