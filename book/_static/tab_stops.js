// A box that scrolls must be a tab stop, or the keyboard cannot scroll it. The theme sees to that
// as the page loads, but a box in a folded solution or proof gets its width only when that opens.
document.addEventListener("DOMContentLoaded", () => {
  const observer = new ResizeObserver((entries) => {
    for (const { target: box } of entries) {
      const scrolls = box.scrollWidth > box.clientWidth || box.scrollHeight > box.clientHeight;
      box.tabIndex = scrolls ? 0 : -1;
    }
  });
  const boxes = "article :is(pre, .cell_output > .output, .pst-scrollable-table-container)";
  for (const box of document.querySelectorAll(boxes)) observer.observe(box);
});
