"""A minimal client of `tombac lsp`, which counts columns in code points."""

import json
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

Json = Any


class Client:
    def __init__(self, tombac: str) -> None:
        self.process = subprocess.Popen([tombac, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.count = 0
        self.request("initialize", {"capabilities": {"general": {"positionEncodings": ["utf-32"]}}})

    def send(self, message: Json) -> None:
        assert self.process.stdin
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self.process.stdin.flush()

    def wait(self, is_wanted: Callable[[Json], bool]) -> Json:
        """Drops the messages before the one that is wanted."""
        assert self.process.stdout
        while header := self.process.stdout.readline():
            self.process.stdout.readline()
            message = json.loads(self.process.stdout.read(int(header.split(b":")[1])))
            if message.get("method") == "window/showMessage":
                raise RuntimeError(message["params"]["message"])
            if is_wanted(message):
                return message
        raise RuntimeError("the server ended")

    def request(self, method: str, params: Json) -> Json:
        """The whole response."""
        self.count += 1
        self.send({"id": self.count, "method": method, "params": params})
        return self.wait(lambda message: message.get("id") == self.count and "method" not in message)

    def open(self, path: Path, text: str) -> None:
        self.count += 1
        document = {"uri": path.as_uri(), "languageId": "alloy", "version": self.count, "text": text}
        self.send({"method": "textDocument/didOpen", "params": {"textDocument": document}})

    def close(self, path: Path) -> None:
        self.send({"method": "textDocument/didClose", "params": {"textDocument": {"uri": path.as_uri()}}})

    def edit(self, path: Path, start: Json, end: Json, text: str) -> None:
        self.count += 1
        document = {"uri": path.as_uri(), "version": self.count}
        changes = [{"range": {"start": start, "end": end}, "text": text}]
        self.send({"method": "textDocument/didChange", "params": {"textDocument": document, "contentChanges": changes}})

    def diagnostics(self) -> Json:
        """Those of the text that the last message opened or edited."""
        return self.wait(lambda message: message.get("params", {}).get("version") == self.count)["params"]["diagnostics"]

    def stop(self) -> None:
        self.request("shutdown", None)
        self.send({"method": "exit"})
        self.process.wait()
