"""twin serve"""

import errno
import socket
from typing import TYPE_CHECKING, Annotated

import typer

from api.cli.service import worker
from api.cli.shared import output
from api.cli.shared.options import open_shop
from twin.base.problems import InputError

if TYPE_CHECKING:
    from twin.services.shared.shop import Shop

commands = typer.Typer()

# The server loads it by name: the command line itself uses nothing of the API or the pages.
APPLICATION = "api.app:create_server_app"
REQUESTS_END_WITHIN_S = 10


@commands.command()
def serve(
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8000,
    host: Annotated[
        str, typer.Option(help="The address to listen on. Any but loopback needs an account.")
    ] = "127.0.0.1",
) -> None:
    """Serve the pages and the HTTP API, and run the schedule and the analysis jobs, until Ctrl+C."""
    import uvicorn

    from api.gate.base_path import base_path
    from api.shared.logs import structured_logs
    from jobs.worker import working

    with (
        structured_logs(),
        worker.stop_requests() as requests,
        open_shop() as shop,
        _listen(shop, host, port) as listener,
    ):
        address, bound_port = listener.getsockname()[:2]
        # The application opens the database for itself, so requests never wait for a worker's connections.
        config = uvicorn.Config(
            APPLICATION,
            factory=True,
            log_config=None,
            access_log=False,
            timeout_graceful_shutdown=REQUESTS_END_WITHIN_S,
        )
        # Now, so that an application which cannot start stops the command before any work is taken.
        config.load()
        with working(shop):
            output.line(f"Database: {shop.location}")
            site = f"http://{f'[{address}]' if ':' in address else address}:{bound_port}"
            output.line(f"Open {site}{base_path()}/ (Ctrl+C stops)")
            if not requests:
                uvicorn.Server(config).run(sockets=[listener])


def _listen(shop: "Shop", host: str, port: int) -> socket.socket:
    from api.gate.origins import is_loopback
    from twin.services.access import accounts

    # Bound here, since uvicorn answers a busy port with a log line and exit code 1.
    if not host.strip():
        raise InputError("--host", "must not be empty")
    if not (host == "localhost" or is_loopback(host) or accounts.any_exist(shop)):
        remedy = "first add one with: twin account add NAME --role administrator"
        raise InputError("--host", f"other computers could reach {host}, and there are no accounts; {remedy}")
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise InputError("--port", f"{port} is in use; stop what listens there, or choose another") from None
        field = "--port" if error.errno == errno.EACCES else "--host"
        raise InputError(field, f"cannot listen on {host} port {port}: {error.strerror}") from None
    # asyncio sets TCP_NODELAY only on sockets that name TCP as their protocol. Without it, each reply on a
    # kept-alive connection waits some 40 ms for the client's delayed acknowledgement.
    return socket.socket(listener.family, listener.type, socket.IPPROTO_TCP, listener.detach())
