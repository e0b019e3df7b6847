"""The pages that the build has made, whether or not the table of contents lists them."""

from checkout import ROOT

SITE = ROOT / "_build/html"
PAGES = sorted(
    name
    for path in SITE.rglob("*.html")
    # The top index.html only redirects to the front page.
    if not (name := path.relative_to(SITE).as_posix()).startswith(("_", "index.html"))
)
