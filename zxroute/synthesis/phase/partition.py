"""Independent sets, each put on wires by Steiner-Gauss (Kissinger and Meijer-van de Griend, 4.2)."""

import numpy as np

from zxroute.device.model import Device
from zxroute.gf2.echelon import echelon
from zxroute.gf2.matrix import pack
from zxroute.runtime.arrays import Flags, Ints
from zxroute.synthesis.linear.gauss import row_reduction
from zxroute.synthesis.phase.network import in_terms_of_wires


def by_independent_sets(parities: Flags, device: Device) -> Ints:
    """Return CNOTs on whose wires each row of `parities` appears. Each set is the first basis of the rest."""
    parts = [np.empty((0, 2), dtype=np.int32)]
    while len(parities := parities[parities.sum(axis=1) > 1]):
        independent = parities[echelon(pack(parities.T)).pivots]
        parts.append(row_reduction(independent.T, device, "steiner", full_reduce=True)[0][:, ::-1])
        parities = in_terms_of_wires(parities, parts[-1])
    return np.concatenate(parts)
