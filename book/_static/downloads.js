// Makes the links to notebooks save a file. Left alone, a browser may show the raw JSON.
function saveFile(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

document.addEventListener("DOMContentLoaded", () => {
  for (const link of document.querySelectorAll("a[href*='_sources/'], a[href*='_downloads/']")) {
    if (link.host !== location.host || !/\.(ipynb|md)$/.test(link.pathname)) continue;
    link.download = "";
    link.removeAttribute("target");
    if (location.protocol !== "file:") continue;
    // Here the attribute is ignored. The build left a script beside the file, which calls saveFile.
    link.addEventListener("click", (event) => {
      event.preventDefault();
      const script = Object.assign(document.createElement("script"), { src: `${link.href}.js` });
      document.head.append(script);
    });
  }
});
