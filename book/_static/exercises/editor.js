// Makes a textarea fit for Python: line numbers in a gutter, indentation, and a way out by keyboard.
function makeEditor(area, gutter) {
  const INDENT = "    ";
  let isLeaving = false;

  // Unlike setting the value, this command leaves the browser's Undo working.
  function type(text) {
    if (document.execCommand(text ? "insertText" : "delete", false, text)) return;
    area.setRangeText(text, area.selectionStart, area.selectionEnd, "end");
    area.dispatchEvent(new Event("input"));
  }

  const lineStart = () => area.value.slice(0, area.selectionStart).lastIndexOf("\n") + 1;

  function shiftLines(outwards) {
    const { value, selectionStart, selectionEnd } = area;
    const start = lineStart();
    const last = Math.max(selectionStart, selectionEnd - 1);
    const end = `${value}\n`.indexOf("\n", last);
    const before = value.slice(start, end);
    const after = outwards ? before.replace(/^ {1,4}/gm, "") : before.replace(/^/gm, INDENT);
    if (after === before) return;
    area.setSelectionRange(start, end);
    type(after);
    const caret = Math.max(start, selectionStart + after.length - before.length);
    if (selectionStart === selectionEnd) area.setSelectionRange(caret, caret);
    else area.setSelectionRange(start, start + after.length);
  }

  area.addEventListener("keydown", (event) => {
    if (event.key === "Tab" && !isLeaving) {
      event.preventDefault();
      if (event.shiftKey || area.selectionStart < area.selectionEnd) shiftLines(event.shiftKey);
      else type(INDENT);
    }
    if (event.key !== "Shift") isLeaving = event.key === "Escape";
  });

  // A phone's keyboard may not name its keys, but it does say that it breaks a line.
  area.addEventListener("beforeinput", (event) => {
    if (event.inputType !== "insertLineBreak") return;
    event.preventDefault();
    const line = area.value.slice(lineStart(), area.selectionStart);
    type(`\n${line.match(/^ */)[0]}${/^[^#]*[:([{]\s*$/.test(line) ? INDENT : ""}`);
  });

  function numberLines() {
    const lines = area.value.split("\n");
    gutter.textContent = lines.map((_, index) => index + 1).join("\n");
    area.rows = Math.max(4, lines.length + 1);
  }
  area.addEventListener("input", numberLines);

  return function show(code) {
    area.value = code;
    numberLines();
  };
}
