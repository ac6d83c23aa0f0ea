"""A stand-in for the ASTRAL site."""

import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from vmm_core.formats import astral

BODY = b">d1 a.1.1.1 simulated\nacdefghik\n" * 9000


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        server.requests.append(self.path)
        self.send_response(server.status)
        if server.length:
            self.send_header("Content-Length", str(server.length))
        self.end_headers()
        self.wfile.write(server.body)
        server.may_close.wait()

    def log_message(self, *args):
        pass


def serve(monkeypatch, tmp_path):
    """A loopback server that stands in for the site, and an empty cache: a fixture's body."""
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.requests, server.status, server.body, server.length = [], 200, BODY, len(BODY)
    server.may_close = threading.Event()
    server.may_close.set()
    monkeypatch.setattr(astral, "SITE", f"http://127.0.0.1:{server.server_port}")
    monkeypatch.setattr(astral, "cache_root", lambda: tmp_path)
    monkeypatch.setenv("no_proxy", "*")
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    yield server
    server.may_close.set()
    server.shutdown()
    server.server_close()
