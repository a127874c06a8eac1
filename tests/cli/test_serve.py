import re
import socket
import subprocess
import sys

import httpx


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


def test_a_busy_port_is_told(twin):
    with socket.create_server(("127.0.0.1", 0)) as occupant:
        port = occupant.getsockname()[1]
        outcome = twin("serve", "--port", port)
    assert outcome.code == 2
    assert f"--port: {port} is in use" in outcome.err
