import asyncio
import re
import socket
import subprocess
import sys

import httpx

from api.cli.service.serve import _listen


def test_it_serves_the_same_records_on_loopback(twin, save):
    twin("register", "machine", save({"kind": "lathe", "name": "lathe-1"}))
    command = [sys.executable, "-m", "api.cli", "serve", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            announced = server.stdout.readline() + server.stdout.readline()
            address = re.search(r"http://127\.0\.0\.1:\d+", announced)[0]
            answer = httpx.get(f"{address}/api/v1/machines", trust_env=False, timeout=30)
        finally:
            server.terminate()
    assert [item["name"] for item in answer.json()["items"]] == ["lathe-1"]


def test_a_connection_sends_each_reply_at_once():
    async def no_delay():
        accepted = asyncio.Queue()
        listener = _listen(None, "127.0.0.1", 0)
        async with await asyncio.start_server(lambda _, writer: accepted.put_nowait(writer), sock=listener):
            with socket.create_connection(listener.getsockname()):
                writer = await accepted.get()
                found = writer.get_extra_info("socket").getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)
                writer.close()
        return found

    assert asyncio.run(no_delay())


def test_a_busy_port_is_told(twin):
    with socket.create_server(("127.0.0.1", 0)) as occupant:
        port = occupant.getsockname()[1]
        outcome = twin("serve", "--port", port)
    assert outcome.code == 2
    assert f"--port: {port} is in use" in outcome.err
