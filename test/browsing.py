"""A real browser, driven with a mouse, fingers and keys through Chromium's DevTools protocol on a pipe."""

import json
import os
import select
import shutil
import signal
import subprocess
import tempfile
import time
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import pytest

PATIENCE = 60  # seconds
_FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
_FLAGS += ["--disable-component-update", "--disable-sync", "--remote-debugging-pipe"]
_KEY_CODES = {"Enter": 13, "Escape": 27, "ArrowLeft": 37, "ArrowRight": 39}


@contextmanager
def open_browser():
    chromium = shutil.which("chromium") or pytest.skip("Chromium is not installed")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        flags = [*_FLAGS, f"--user-data-dir={folder}/profile", *["--no-sandbox"] * (os.geteuid() == 0)]
        on_its_pipes = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1', "sh", chromium, *flags]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
        with subprocess.Popen(on_its_pipes, start_new_session=True, **pipes) as process:
            try:
                yield Browser(process, Path(folder))
            finally:
                os.killpg(process.pid, signal.SIGKILL)


class Browser:
    def __init__(self, process, downloads):
        self._process, self._downloads = process, downloads
        self._numbers, self._unread, self._messages = count(1), b"", []
        self.call(
            "Browser.setDownloadBehavior", behavior="allowAndName", downloadPath=str(downloads), eventsEnabled=True
        )

    def call(self, method, session=None, **parameters):
        message = {"id": next(self._numbers), "method": method, "params": parameters}
        self._process.stdin.write(json.dumps(message | ({"sessionId": session} if session else {})).encode() + b"\0")
        reply = self.take(lambda reply: reply.get("id") == message["id"])
        assert "error" not in reply, reply
        return reply["result"]

    def take(self, is_wanted):
        """The first such message, once it has come. An error in a page's script fails the test."""
        while not (wanted := next(filter(is_wanted, self._messages), None)):
            assert select.select([self._process.stdout], [], [], PATIENCE)[0], "the browser does not answer"
            received = self._process.stdout.read(2**20)
            assert received, "the browser has ended"
            *whole, self._unread = (self._unread + received).split(b"\0")
            messages = list(map(json.loads, whole))
            assert [each for each in messages if each.get("method") == "Runtime.exceptionThrown"] == []
            self._messages += messages
        self._messages.remove(wanted)
        return wanted

    def open(self, page, before="", size=(1280, 900), is_phone=False):
        """A new tab, which shares its storage with the others. `before` runs ahead of the page's own script."""
        target = self.call("Target.createTarget", url="about:blank")["targetId"]
        tab = Tab(self, target, self.call("Target.attachToTarget", targetId=target, flatten=True)["sessionId"])
        tab.call("Page.enable")
        tab.call("Runtime.enable")
        metrics = {"width": size[0], "height": size[1], "deviceScaleFactor": 1, "mobile": is_phone}
        tab.call("Emulation.setDeviceMetricsOverride", **metrics)
        tab.call("Emulation.setTouchEmulationEnabled", enabled=is_phone, maxTouchPoints=2)
        tab.call("Page.addScriptToEvaluateOnNewDocument", source=before)
        tab.go(page)
        return tab

    def download(self):
        """The name and the text of the next file that a page saves."""
        begun = self.take(lambda message: message.get("method") == "Browser.downloadWillBegin")["params"]
        done = {"guid": begun["guid"], "state": "completed"}.items()
        self.take(lambda message: message.get("params", {}).items() >= done)
        return begun["suggestedFilename"], (self._downloads / begun["guid"]).read_text("utf-8")


class Tab:
    def __init__(self, browser, target, session):
        self._browser, self._target, self._session = browser, target, session

    def call(self, method, **parameters):
        return self._browser.call(method, self._session, **parameters)

    def go(self, page):
        self._page = page
        self.call("Page.setLifecycleEventsEnabled", enabled=True)
        loaded = {"loaderId": self.call("Page.navigate", url=page.as_uri())["loaderId"], "name": "load"}.items()
        self._browser.take(lambda message: message.get("params", {}).items() >= loaded)

    def reload(self):
        self.go(self._page)

    def close(self):
        self._browser.call("Target.closeTarget", targetId=self._target)

    def value(self, expression):
        answer = self.call("Runtime.evaluate", expression=expression, returnByValue=True, awaitPromise=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def wait_for(self, expression):
        deadline = time.monotonic() + PATIENCE
        while not (value := self.value(expression)):
            assert time.monotonic() < deadline, expression
            time.sleep(0.02)
        return value

    def box(self, selector):
        """Its x, y, width and height in the window, once it has been scrolled to the middle."""
        self.call("Page.bringToFront")
        return self.value(
            f"""(async (element) => {{
              for (const _ of [1, 2]) {{  // a card takes its true size only when it is in view
                element.scrollIntoView({{ block: "center" }});
                await new Promise(requestAnimationFrame);
              }}
              const {{ x, y, width, height }} = element.getBoundingClientRect();
              return [x, y, width, height];
            }})(document.querySelector({json.dumps(selector)}))"""
        )

    def middle(self, selector):
        x, y, width, height = self.box(selector)
        return x + width / 2, y + height / 2

    def click(self, selector, times=1):
        point = self.middle(selector)
        for number in range(1, times + 1):
            self._mouse("mousePressed", point, number)
            self._mouse("mouseReleased", point, number)

    def drag(self, start, end):
        for kind, point in (("mousePressed", start), ("mouseMoved", end), ("mouseReleased", end)):
            self._mouse(kind, point)

    def touch(self, *steps):
        """Each step has a point for each finger."""
        for number, points in enumerate([*steps, []]):
            kind = "touchEnd" if not points else "touchMove" if number else "touchStart"
            fingers = [{"x": x, "y": y, "id": finger} for finger, (x, y) in enumerate(points)]
            self.call("Input.dispatchTouchEvent", type=kind, touchPoints=fingers)

    def press(self, *keys):
        for key in keys:
            for kind in ("keyDown", "keyUp"):
                code = _KEY_CODES.get(key) or ord(key.upper())
                self.call("Input.dispatchKeyEvent", type=kind, key=key, windowsVirtualKeyCode=code)

    def choose(self, menu, value):
        self.value(
            f"Object.assign(document.getElementById({menu!r}), {{ value: {value!r} }})"
            ".dispatchEvent(new Event('input', { bubbles: true }))"
        )

    def upload(self, selector, file):
        found = self.call("Runtime.evaluate", expression=f"document.querySelector({json.dumps(selector)})")
        self.call("DOM.setFileInputFiles", objectId=found["result"]["objectId"], files=[str(file)])

    def _mouse(self, kind, point, number=1):
        buttons = int(kind != "mouseReleased")
        state = {"button": "left", "buttons": buttons, "clickCount": number}
        self.call("Input.dispatchMouseEvent", type=kind, x=point[0], y=point[1], **state)


def in_browser(page, script, before=""):
    """What `script` returns once the page's own has run. `before` runs ahead of both."""
    with open_browser() as browser:
        return browser.open(page, before).value(f"(() => {{ {script} }})()")
