"""A real `twin serve`, a proxy before it, and a shop's own certificate authority. All listen on loopback only."""

import os
import re
import shutil
import ssl
import subprocess
import sys
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler

import pytest


@contextmanager
def twin_serve(database_url, **settings):
    """Yields the process, with the `port` that it took."""
    own = {"TWIN_DATABASE_URL": database_url, "TWIN_NIGHTLY_CRON": "off"}
    command = [sys.executable, "-m", "api.cli", "serve", "--port", "0"]
    with subprocess.Popen(command, env=os.environ | own | settings, stdout=subprocess.PIPE, text=True) as server:
        try:
            announced = server.stdout.readline() + server.stdout.readline()
            server.port = int(re.search(r"Open http://127\.0\.0\.1:(\d+)", announced)[1])
            yield server
        finally:
            server.kill()


class Proxy(BaseHTTPRequestHandler):
    """Passes what is under /shop/twin/ to the port `server.upstream`, with the headers of the manual's nginx."""

    def do_GET(self):
        if not self.path.startswith("/shop/twin/"):
            self.send_error(404)
            return
        path = self.path.removeprefix("/shop/twin") if self.server.strips else self.path
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        forwarded = {"X-Forwarded-For": self.client_address[0], "X-Forwarded-Proto": "https"}
        with closing(HTTPConnection("127.0.0.1", self.server.upstream, timeout=60)) as upstream:
            upstream.request(self.command, path, body, dict(self.headers) | forwarded)
            reply = upstream.getresponse()
            self.send_response_only(reply.status)
            for name, value in reply.getheaders():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(reply.read())

    def do_POST(self):
        self.do_GET()

    def log_message(self, *_):
        pass


def issue(folder, *, host="IP:127.0.0.1", key_usage=True):
    """A new authority's file, and a server's context with a certificate from it.

    RFC 5280, 4.2.1.3, asks for a key usage in an authority's certificate. Many home-made ones lack it.
    """
    if not shutil.which("openssl"):
        pytest.skip("openssl is needed to make a certificate")
    folder.mkdir(exist_ok=True)
    (folder / "empty.cnf").write_text("[req]\ndistinguished_name = name\n[name]\n")

    def make(name, *extensions, signed=""):
        command = "openssl req -x509 -config empty.cnf -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes"
        command += f" -subj /CN={name} -keyout {name}.key -out {name}.pem {signed} -addext subjectKeyIdentifier=hash"
        added = [word for extension in extensions for word in ("-addext", extension)]
        subprocess.run([*command.split(), *added], cwd=folder, check=True, capture_output=True)

    make("authority", "basicConstraints=critical,CA:TRUE", *["keyUsage=critical,keyCertSign"] * key_usage)
    signed = "-CA authority.pem -CAkey authority.key"
    make("server", f"subjectAltName={host}", "authorityKeyIdentifier=keyid", signed=signed)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(folder / "server.pem", folder / "server.key")
    return str(folder / "authority.pem"), context
