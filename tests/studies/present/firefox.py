"""Headless Firefox over WebDriver BiDi, with the few methods of Playwright's `Page` that the tests share.

Playwright itself drives only its own patched Firefox, which it must download.
"""

import base64
import json
import re
import shutil
import subprocess
import time
from contextlib import contextmanager

from websockets.sync.client import connect

FIREFOX = shutil.which("firefox-esr") or shutil.which("firefox")
SECONDS = 120
# The browser resolves no name, and asks for no update, portal or report.
PREFERENCES = {
    "network.dns.disabled": True,
    "network.proxy.type": 0,
    "network.trr.mode": 5,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "app.update.disabledForTesting": True,
    "datareporting.policy.dataSubmissionEnabled": False,
}


@contextmanager
def launched(profile):
    lines = (f"user_pref({json.dumps(name)}, {json.dumps(value)});\n" for name, value in PREFERENCES.items())
    (profile / "user.js").write_text("".join(lines))
    command = [FIREFOX, "--headless", "--no-remote", "--profile", profile, "--remote-debugging-port", "0"]
    log = profile / "log.txt"
    with log.open("w") as output, subprocess.Popen(command, stdout=output, stderr=output) as process:
        try:
            address = until(lambda: re.search(r"listening on (ws://\S+)\n", log.read_text()))[1]
            with connect(f"{address}/session", proxy=None, max_size=None, open_timeout=SECONDS) as socket:
                yield Page(socket)
        finally:
            process.terminate()


def until(found):
    deadline = time.monotonic() + SECONDS
    while not (result := found()):
        assert time.monotonic() < deadline, "Firefox did not get there in time"
        time.sleep(0.1)
    return result


class Page:
    """`errors` are those that its pages have logged or thrown."""

    def __init__(self, socket):
        self.socket, self.count, self.errors = socket, 0, []
        self.send("session.new", capabilities={})
        self.send("session.subscribe", events=["log.entryAdded"])
        self.context = self.send("browsingContext.create", type="tab")["context"]

    def send(self, method, **parameters):
        self.count += 1
        self.socket.send(json.dumps({"id": self.count, "method": method, "params": parameters}))
        while (reply := json.loads(self.socket.recv(SECONDS))).get("id") != self.count:
            if reply["params"]["level"] == "error":
                self.errors.append(reply["params"]["text"])
        assert reply["type"] == "success", reply
        return reply["result"]

    def goto(self, url):
        for each in ("about:blank", url):
            self.send("browsingContext.navigate", context=self.context, url=each, wait="complete")

    def go_back(self):
        self.send("browsingContext.traverseHistory", context=self.context, delta=-1)

    def set_viewport_size(self, size):
        self.send("browsingContext.setViewport", context=self.context, viewport=size)

    def pdf(self):
        return base64.b64decode(self.send("browsingContext.print", context=self.context)["data"])

    def evaluate(self, expression):
        script = f"JSON.stringify(({expression}) ?? null)"
        found = self.send(
            "script.evaluate", expression=script, target={"context": self.context}, awaitPromise=False
        )
        assert found["type"] == "success", found
        return json.loads(found["result"]["value"])

    def wait_for_function(self, expression):
        until(lambda: self.evaluate(f"Boolean({expression})"))

    def click(self, selector, force=False):
        """With the pointer, at the middle of the first match. Whatever lies over it takes the click."""
        node = f"document.querySelector({json.dumps(selector)})"
        self.evaluate(f"{node}.scrollIntoView({{ block: 'nearest' }})")
        box = self.evaluate(f"{node}.getClientRects()[0]")
        move = {
            "type": "pointerMove",
            "x": round(box["x"] + box["width"] / 2),
            "y": round(box["y"] + box["height"] / 2),
        }
        press = [{"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp")]
        pointer = {
            "type": "pointer",
            "id": "mouse",
            "actions": [move, {"type": "pause", "duration": 100}, *press],
        }
        self.send("input.performActions", context=self.context, actions=[pointer])
