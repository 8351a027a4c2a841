"""zxroute devices"""

from typing import Annotated

import typer

from zxroute.cli.output import AsJson, print_json, print_rows


def devices(
    name: Annotated[str | None, typer.Argument(help="A device's name, or a device file, to show.")] = None,
    as_json: AsJson = False,
) -> None:
    """List the named devices, or show the edges of one. With --json, that is a device file."""
    if name is None:
        _list(as_json)
    else:
        _show(name, as_json)


def _list(as_json: bool) -> None:
    from zxroute.device.named import device_listing

    if as_json:
        print_json(devices=dict(device_listing()))
    else:
        print_rows(device_listing())


def _show(name: str, as_json: bool) -> None:
    from zxroute.device.files import fields_of
    from zxroute.device.resolve import as_device

    device = as_device(name)
    if as_json:
        print_json(**fields_of(device))
    else:
        edges = " ".join(f"{first}-{second}" for first, second in device.edges)
        print_rows([("device", device.name), ("qubits", device.n_qubits), ("edges", edges)])
