"""A JupyterLab for the browser tests, opened by `lessons start` in a folder of its own.

Jupyter picks a free port, and even prints it, some time before it binds it. Of two servers that
start together, one may therefore die and leave a link to the other. So each of our servers asks for
a port of its own, we wait until it listens there, and its kernels use socket files.
"""

import os
import re
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

CONFIG = f"""
c.ServerApp.allow_root = True
c.LabApp.news_url = None
c.LabApp.check_for_updates_class = "jupyterlab.NeverCheckForUpdate"
c.LabApp.extension_manager = "readonly"
c.LabApp.expose_app_in_browser = True
c.KernelManager.transport = {"tcp" if os.name == "nt" else "ipc"!r}
"""


def port_for(process_id):
    """Return a port above Jupyter's usual ones, and below those that the system hands out."""
    return 10_000 + 5 * (process_id % 4000)  # Past a taken port, Jupyter first tries the next four.


@contextmanager
def lab_link(home):
    """Run the server, and give the link that it prints, token and all."""
    configure(home)
    command = [Path(sys.executable).with_name("lessons"), "start", "--no-browser"]
    command += [f"--port={port_for(os.getpid())}"]
    log = home / "log"
    # The path of a socket file may have only about 100 characters, too few for one in `home`.
    short = None if os.name == "nt" else "/tmp"
    with tempfile.TemporaryDirectory(dir=short) as sockets, log.open("w") as file:
        folders = {"CONFIG": home, "DATA": home, "RUNTIME": sockets}
        environment = os.environ | {f"JUPYTER_{k}_DIR": str(v) for k, v in folders.items()}
        server = subprocess.Popen(command, cwd=home, env=environment, stdout=file, stderr=file)
        try:
            yield wait_for_link(server, log)
        finally:
            server.terminate()
            server.wait(60)


def configure(home):
    (home / "jupyter_server_config.py").write_text(CONFIG)
    # By default JupyterLab draws only the cells in view.
    settings = home / "lab/user-settings/@jupyterlab/notebook-extension/tracker.jupyterlab-settings"
    settings.parent.mkdir(parents=True)
    settings.write_text('{"windowingMode": "none"}')


def wait_for_link(server, log):
    deadline = time.monotonic() + 120
    while True:
        found = re.search(r"http://127\.0\.0\.1:(\d+)\S+token=\w+(?=\s)", log.read_text())
        if found and listens(int(found[1])):
            return found[0]
        assert server.poll() is None and time.monotonic() < deadline, log.read_text()
        time.sleep(0.1)


def listens(port):
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0
