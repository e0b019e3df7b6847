"""A static host for a built site, which like GitHub Pages puts it in a folder below the root."""

import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer


class Handler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@contextmanager
def served(site, root):
    """Yield the address of a site, which is also served as a second book, under /other/."""
    assert site.exists(), "Build the book first."
    for name in ("course", "other"):
        (root / name).symlink_to(site)
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=root)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/course/"
        server.shutdown()
