"""twin serve, and the commands of the work that it runs."""

import errno
import ipaddress
import socket
from typing import Annotated

import typer

from api.cli import jobs, output, worker
from api.cli.options import open_shop
from twin.problems import InputError

commands = typer.Typer()
commands.add_typer(worker.commands)
commands.add_typer(jobs.commands, name="jobs")

REQUESTS_END_WITHIN_S = 10


@commands.command()
def serve(
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8000,
    host: Annotated[str, typer.Option(help="The address to listen on. There is no login.")] = "127.0.0.1",
) -> None:
    """Serve the HTTP API, and run the schedule and the analysis jobs, until Ctrl+C."""
    import uvicorn

    from api.http.app import create_app
    from jobs.worker import working

    with worker.stop_requests() as requests, _listen(host, port) as listener, open_shop() as shop:
        address, bound_port = listener.getsockname()[:2]
        # The application opens the database for itself, so requests never wait for a worker's connections.
        config = uvicorn.Config(create_app(), log_level="warning", timeout_graceful_shutdown=REQUESTS_END_WITHIN_S)
        with working(shop):
            output.line(f"Database: {shop.location}")
            output.line(f"Open http://{f'[{address}]' if ':' in address else address}:{bound_port}/docs (Ctrl+C stops)")
            if not ipaddress.ip_address(address).is_loopback:
                output.line("warning: whoever can reach this address can read and change the records", err=True)
            if not requests:
                uvicorn.Server(config).run(sockets=[listener])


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
