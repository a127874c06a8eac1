"""A webhook receiver and a mail server on loopback, which keep what they are sent."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler
from socketserver import StreamRequestHandler, TCPServer


class Webhook(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.received.append((self.path, self.headers, body))
        self.send_response(self.server.status)
        self.send_header("Location", "/elsewhere")
        self.end_headers()

    def do_GET(self):
        self.do_POST()

    def log_message(self, *_):
        pass


class Mail(StreamRequestHandler):
    def handle(self):
        self.say("220 ready")
        while line := self.rfile.readline().strip():
            self.server.commands.append(line.decode())
            verb = line.split()[0].upper()
            if verb == b"EHLO":
                self.say("250-hello\r\n" + ("250-STARTTLS\r\n" if self.server.tls else "") + "250 AUTH PLAIN")
            elif verb == b"STARTTLS":
                self.say("220 go on")
                with self.server.tls.wrap_socket(self.request, server_side=True) as self.request:
                    self.setup()
                    self.talk_securely()
                return
            else:
                self.answer(verb)

    def talk_securely(self):
        while line := self.rfile.readline().strip():
            self.server.commands.append(line.decode())
            self.answer(line.split()[0].upper())

    def answer(self, verb):
        if verb == b"DATA":
            self.say("354 go on")
            self.server.received.append(b"".join(iter(self.rfile.readline, b".\r\n")))
        if verb == b"AUTH" and self.server.log_in not in (None, self.server.commands[-1]):
            self.say("535 wrong name or password")
            return
        self.say({b"EHLO": "250-hello\r\n250 AUTH PLAIN", b"AUTH": "235 ok", b"QUIT": "221 bye"}.get(verb, "250 ok"))

    def say(self, text):
        self.wfile.write(f"{text}\r\n".encode())


class Server(TCPServer):
    """With `tls_at_once`, a connection begins with the handshake. A failed one is dropped."""

    tls_at_once = None

    def get_request(self):
        connection, client = super().get_request()
        return self.tls_at_once.wrap_socket(connection, server_side=True) if self.tls_at_once else connection, client


@contextmanager
def serving(handler):
    with Server(("127.0.0.1", 0), handler) as server:
        server.received, server.commands, server.status, server.tls = [], [], 204, None
        server.log_in = None
        server.port = server.server_address[1]
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
