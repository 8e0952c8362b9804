"""A loopback relay in front of the tests' PostgreSQL, which breaks connections on request."""

import contextlib
import socket
import threading

import sqlalchemy


class Relay:
    """`location` reaches the same database through the relay."""

    def __init__(self, location):
        self._url = sqlalchemy.make_url(location)
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._sockets = []
        self._cut_at_commit = None
        self.port = self._listener.getsockname()[1]
        options = {name: value for name, value in self._url.query.items() if name not in ("host", "port")}
        plain = options | {"sslmode": "disable", "gssencmode": "disable"}
        relayed = self._url.set(host="127.0.0.1", port=self.port, query=plain)
        self.location = relayed.render_as_string(hide_password=False)
        threading.Thread(target=self._accept, daemon=True).start()

    def cut_next_commit(self, delivered):
        """If `delivered`, the database commits and only its answer is lost."""
        self._cut_at_commit = delivered

    def cut_all(self):
        while self._sockets:
            _shut(self._sockets.pop())

    def close(self):
        _shut(self._listener)
        self.cut_all()

    def _accept(self):
        with contextlib.suppress(OSError):
            while True:
                near, _ = self._listener.accept()
                far, muted = self._connect(), threading.Event()
                self._sockets += near, far
                for pump in (self._pump_requests, self._pump_answers):
                    threading.Thread(target=pump, args=(near, far, muted), daemon=True).start()

    def _connect(self):
        host, port = self._url.query.get("host", self._url.host), self._url.port or 5432
        if not host.startswith("/"):
            return socket.create_connection((host, port))
        far = socket.socket(socket.AF_UNIX)
        far.connect(f"{host}/.s.PGSQL.{port}")
        return far

    def _pump_requests(self, near, far, muted):
        with contextlib.suppress(OSError):
            while data := near.recv(1 << 16):
                if self._cut_at_commit is not None and b"COMMIT\0" in data:
                    delivered, self._cut_at_commit = self._cut_at_commit, None
                    if not delivered:
                        break
                    muted.set()
                far.sendall(data)
        _shut(near, far)

    def _pump_answers(self, near, far, muted):
        with contextlib.suppress(OSError):
            while (data := far.recv(1 << 16)) and not muted.is_set():
                near.sendall(data)
        _shut(near, far)


def _shut(*sockets):
    for one in sockets:
        with contextlib.suppress(OSError), one:
            one.shutdown(socket.SHUT_RDWR)
