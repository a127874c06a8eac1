"""twin serve"""

import errno
import ipaddress
import socket
from typing import Annotated

import typer

from api.cli import output
from twin.problems import InputError

commands = typer.Typer()


@commands.command()
def serve(
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8000,
    host: Annotated[str, typer.Option(help="The address to listen on. There is no login.")] = "127.0.0.1",
) -> None:
    """Serve the HTTP API, until Ctrl+C."""
    import uvicorn

    from api.http.app import create_app

    with _listen(host, port) as listener:
        address, bound_port = listener.getsockname()[:2]
        app = create_app()
        server = uvicorn.Server(uvicorn.Config(app, log_level="warning"))
        output.line(f"Database: {app.state.shop.location}")
        output.line(f"Open http://{f'[{address}]' if ':' in address else address}:{bound_port}/docs (Ctrl+C stops)")
        if not ipaddress.ip_address(address).is_loopback:
            output.line("warning: whoever can reach this address can read and change the records", err=True)
        server.run(sockets=[listener])


def _listen(host: str, port: int) -> socket.socket:
    # Bound here, since uvicorn answers a busy port with a log line and exit code 1.
    if not host.strip():
        raise InputError("--host", "must not be empty")
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise InputError("--port", f"{port} is in use; stop what listens there, or choose another") from None
        field = "--port" if error.errno == errno.EACCES else "--host"
        raise InputError(field, f"cannot listen on {host} port {port}: {error.strerror}") from None
