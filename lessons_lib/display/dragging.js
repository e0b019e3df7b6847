// The board on which a reader drags nodes. dragging.py supplies its settings, and runs it as an
// anywidget in a notebook and as a plain module on the site.
import { lagrangeAlong, solve } from "./dragging_solver.js";

const EDGE = 1.2; // Nodes stay in [-1, 1]², and the picture shows a margin around that square.
const PIXELS = 361; // With this number, the sides of the square are among the points sampled.
const TICKS = Float64Array.from({ length: PIXELS }, (_, j) => EDGE * ((2 * j) / (PIXELS - 1) - 1));
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

const f = (x, y) => Math.sin(2 * x + y);
const percent = (t) => `${(50 * (t + EDGE)) / EDGE}%`;
const distance = ([x, y], [u, v]) => Math.hypot(x - u, y - v);
const best = (items, score) => items.reduce((a, b) => (score(b) > score(a) ? b : a));
const inSquare = (t) => Math.abs(t) < 1 + 1e-9;
const roundTo = (t, parts) => Math.round(t * parts) / parts + 0; // Adding 0 turns -0 into 0.

const STYLE = `
.drag-nodes { display: grid; gap: 8px; max-width: 480px; margin-inline: auto; font-size: 14px;
  line-height: 1.4; color: var(--jp-content-font-color1, inherit); }
.drag-nodes .line { display: flex; flex-wrap: wrap; gap: 6px 12px; align-items: center; }
.drag-nodes label { display: flex; gap: 6px; align-items: center; min-height: 32px; margin: 0; }
.drag-nodes .line :is(button, select) { min-height: 32px; padding: 0 8px; font: inherit;
  color: inherit; background: #8882; border: 1px solid #888; border-radius: 4px; }
.drag-nodes option { color: black; background: white; }
.drag-nodes button:disabled { opacity: 0.45; }
.drag-nodes .board { position: relative; aspect-ratio: 1; cursor: crosshair; user-select: none; }
.drag-nodes :is(canvas, svg) { position: absolute; width: 100%; height: 100%; border-radius: 4px; }
.drag-nodes svg text { font-size: 0.095px; text-anchor: middle; dominant-baseline: central;
  fill: black; stroke: white; stroke-width: 0.022px; stroke-linejoin: round; paint-order: stroke; }
.drag-nodes .node { position: absolute; width: 36px; height: 36px; margin: -18px; padding: 0;
  border: 0; border-radius: 50%; cursor: grab; touch-action: none;
  background: radial-gradient(circle, var(--ink, black) 6px, white 7px 8px, transparent 9px); }
.drag-nodes .node[aria-current="true"] { --ink: #D55E00; }
.drag-nodes .node:focus-visible { outline: 2px solid black; box-shadow: 0 0 0 6px white; }
.drag-nodes .legend { display: flex; margin-bottom: 18px; font-size: 12px; }
.drag-nodes .legend div { flex: 1; height: 12px; }
.drag-nodes .legend span { display: block; text-align: center; transform: translate(-50%, 13px); }
.drag-nodes .points { font: 12px monospace; user-select: all; }
.drag-nodes .points span { white-space: nowrap; }`;

const MARKUP = `
<div class="line">
  <label>Start from <select name="preset"><option value="" hidden>your own</option></select></label>
  <label>Show <select name="view">
    <option value="lebesgue">Lebesgue function</option>
    <option value="lagrange">Lagrange polynomial</option>
    <option value="interpolant">interpolant of sin(2x + y)</option>
  </select></label>
</div>
<div class="board" role="group" aria-label="Nodes. Arrow keys move one, and Delete removes it.">
  <canvas width="${PIXELS}" height="${PIXELS}" role="img"></canvas>
  <svg viewBox="${-EDGE} ${-EDGE} ${2 * EDGE} ${2 * EDGE}" aria-hidden="true">
    <path d="M-1-1H1V1H-1Z M0-1V1 M-1 0H1" fill="none" stroke="#888" stroke-width="0.005"/>
    <text x="-0.92" y="1.12">x = −1</text><text x="0.94" y="1.12">x = 1</text>
    <g transform="rotate(-90)">
      <text x="-0.88" y="-1.12">y = −1</text><text x="0.94" y="-1.12">y = 1</text>
    </g>
  </svg>
</div>
<div class="legend" aria-hidden="true"></div>
<div role="status">
  <div>Dimensions by degree: <b class="dimensions"></b></div>
  <div>Lebesgue constant on the square: about <b class="constant"></b></div>
</div>
<div class="line">
  <button type="button" name="add">Add node</button>
  <button type="button" name="remove">Remove red node</button>
  <label><input type="checkbox" name="snap" checked> Snap to tenths</label>
</div>
<div class="points" role="note" aria-label="The nodes, as a Python list"></div>`;

class Board {
  constructor(el, settings, points, report) {
    // Without the data attribute JupyterLab would take the arrow keys for itself.
    el.innerHTML = `<style>${STYLE}</style>
      <div class="drag-nodes" data-lm-suppress-shortcuts="true">${MARKUP}</div>`;
    this.settings = settings;
    this.report = report;
    this.find = (selector) => el.querySelector(selector);
    this.control = (name) => this.find(`[name="${name}"]`);
    this.area = this.find(".board");
    this.nodes = [];
    this.find("canvas").setAttribute("aria-label", settings.alt);

    const preset = this.control("preset");
    for (const name of Object.keys(settings.presets)) preset.add(new Option(name));
    preset.onchange = () => this.load(preset.value);
    this.control("view").onchange = () => this.draw();
    this.control("add").onclick = () => this.add(this.emptiestPlace());
    this.control("remove").onclick = () => this.remove(this.chosen);
    this.find("svg").onclick = (event) => this.add(this.placeOf(event));
    const isStart = !points || String(points) === String(settings.presets[settings.start]);
    this.load(isStart ? settings.start : "", points);
  }

  load(name, points = this.settings.presets[name]) {
    for (const node of this.nodes) node.button.remove();
    this.nodes = points.map((point) => this.makeNode(point));
    this.chosen = this.nodes[0];
    this.control("preset").value = name;
    this.draw();
  }

  makeNode(point) {
    const button = document.createElement("button");
    const node = { point, button };
    Object.assign(button, { type: "button", className: "node" });
    button.onfocus = () => this.choose(node);
    button.onkeydown = (event) => this.press(node, event);
    button.onpointerdown = (event) => this.grab(event);
    button.onlostpointercapture = () => (button.onpointermove = null);
    // Otherwise the browser takes a quick drag for a flick, and swallows the tap that follows it.
    button.addEventListener("touchmove", (event) => event.preventDefault(), { passive: false });
    this.area.append(button);
    return node;
  }

  grab(down) {
    if (down.button !== 0) return;
    // The buttons of close nodes overlap, so the one on top need not be the one meant.
    const place = this.pointOf(down);
    const node = best(this.nodes, ({ point }) => -distance(point, place));
    let moved = false;
    down.preventDefault();
    node.button.focus({ preventScroll: true, focusVisible: false });
    this.choose(node);
    node.button.setPointerCapture(down.pointerId);
    node.button.onpointermove = (event) => {
      // A tap that trembles must choose the node without snapping it out of its pattern.
      moved ||= distance(this.pointOf(event), place) > 0.02;
      if (moved) this.move(node, this.placeOf(event));
    };
  }

  choose(node) {
    this.chosen = node;
    this.drawSoon();
  }

  press(node, event) {
    if (event.key in ARROWS) {
      const length = event.shiftKey ? 0.01 : 0.1;
      const step = (point) => point.map((t, i) => roundTo(t + length * ARROWS[event.key][i], 1000));
      let place = step(node.point);
      while (this.isTaken(place)) place = step(place);
      if (place.every(inSquare)) this.move(node, place);
    } else if (event.key === "Delete" || event.key === "Backspace") {
      this.remove(node);
      this.chosen.button.focus();
    } else return;
    event.preventDefault();
    event.stopPropagation(); // The site's theme turns the page at an arrow key.
  }

  pointOf({ clientX, clientY }) {
    const { left, bottom, width } = this.area.getBoundingClientRect();
    return [clientX - left, bottom - clientY].map((pixels) => EDGE * ((2 * pixels) / width - 1));
  }

  placeOf(event) {
    const parts = this.control("snap").checked ? 10 : 100;
    return this.pointOf(event).map((t) => roundTo(Math.max(-1, Math.min(1, t)), parts));
  }

  emptiestPlace() {
    const ticks = [0, -0.4, 0.4, -0.8, 0.8];
    const places = ticks.flatMap((x) => ticks.map((y) => [x, y]));
    const room = (place) => Math.min(...this.nodes.map(({ point }) => distance(point, place)));
    return best(places, room);
  }

  isTaken([x, y]) {
    return this.nodes.some(({ point }) => point[0] === x && point[1] === y);
  }

  move(node, place) {
    if (this.isTaken(place)) return;
    node.point = place;
    this.edited();
  }

  add(place) {
    if (this.nodes.length === this.settings.most || this.isTaken(place)) return;
    this.chosen = this.makeNode(place);
    this.nodes.push(this.chosen);
    this.edited();
  }

  remove(node) {
    if (this.nodes.length === 1) return;
    this.nodes = this.nodes.filter((other) => other !== node);
    node.button.remove();
    this.chosen = this.nodes.at(-1);
    this.edited();
  }

  edited() {
    this.control("preset").value = "";
    this.drawSoon();
  }

  drawSoon() {
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => this.draw());
  }

  draw() {
    const points = this.nodes.map((node) => node.point);
    const view = this.control("view").value;
    const scale = this.settings.scales[view === "lebesgue" ? "lebesgue" : "signed"];
    const data = {
      lebesgue: null,
      lagrange: this.nodes.map((node) => Number(node === this.chosen)),
      interpolant: points.map(([x, y]) => f(x, y)),
    }[view];
    const space = solve(points);
    const constant = paint(this.find("canvas"), space, data, scale);

    this.nodes.forEach(({ point: [x, y], button }, i) => {
      Object.assign(button.style, { left: percent(x), top: percent(-y) });
      button.setAttribute("aria-label", `Node ${i + 1} at (${x}, ${y})`);
      button.setAttribute("aria-current", button === this.chosen.button);
    });
    this.find(".legend").innerHTML = legend(scale);
    this.find(".dimensions").textContent = space.dimensions.join(", ");
    this.find(".constant").textContent = constant.toPrecision(3);
    const pairs = points.map(([x, y]) => `<span>(${x}, ${y})</span>`);
    this.find(".points").innerHTML = `[${pairs.join(", ")}]`;
    this.control("add").disabled = points.length === this.settings.most;
    this.control("remove").disabled = points.length === 1;
    this.report(points);
  }
}

/** Paint the interpolant of `data`, or else the Lebesgue function; return the Lebesgue constant. */
function paint(canvas, space, data, { levels, colors }) {
  const pixels = new Uint8ClampedArray(4 * PIXELS * PIXELS);
  let constant = 1;
  for (let row = 0; row < PIXELS; row++) {
    const y = -TICKS[row];
    const lagrange = lagrangeAlong(space, TICKS, y);
    for (let j = 0; j < PIXELS; j++) {
      let lebesgue = 0;
      let value = 0;
      let band = 0;
      for (let i = 0; i < lagrange.length; i++) {
        lebesgue += Math.abs(lagrange[i][j]);
        if (data) value += data[i] * lagrange[i][j];
      }
      if (inSquare(y) && inSquare(TICKS[j])) constant = Math.max(constant, lebesgue);
      while (band < levels.length && (data ? value : lebesgue) > levels[band]) band++;
      for (let c = 0; c < 4; c++) pixels[4 * (row * PIXELS + j) + c] = colors[band][c];
    }
  }
  canvas.getContext("2d").putImageData(new ImageData(pixels, PIXELS), 0, 0);
  return constant;
}

function legend({ labels, colors }) {
  const band = ([r, g, b], j) =>
    `<div style="background: rgb(${r} ${g} ${b})"><span>${labels[j - 1] ?? ""}</span></div>`;
  return colors.map(band).join("");
}

function render({ model, el }) {
  const report = (points) => {
    model.set("points", points);
    model.save_changes?.(); // The site has no kernel to tell.
  };
  new Board(el, model.get("settings"), model.get("points"), report);
}

export default { render };
