// Sliders whose charts follow the hand. Python sends what to draw at every position, and this only looks it up.

/**
 * @typedef {{start: number, length: number}} Span Where an array lies in the payload.
 * @typedef {{axes: number[], lines: number, width: number, rows: Span, index: Span, x: number[], colours: string[]}} Layer
 * @typedef {{grids: number[][], layers: Record<string, Layer>, reasons: string[], readout: [string, number] | null}} Header
 * @typedef {{header: Header, view: DataView}} Table
 * @typedef {{label: string, help: string, low: number, high: number, step: number}} Axis
 * @typedef {{axes: Axis[], orders: number[], echo: number, query: string | null, caption: string}} Controls
 * @typedef {{range: [number, number], type?: string}} PlotAxis
 * @typedef {{type: string, meta?: string, visible?: boolean | string}} Trace
 * @typedef {{layer: string, orders: number[], cells?: number[][]}} Stamp
 * @typedef {HTMLElement & {data?: Trace[], layout?: {xaxis: PlotAxis, yaxis: PlotAxis, meta?: Stamp}}} Chart
 * @typedef {{data: Controls | Uint8Array | ArrayBuffer, parentElement: HTMLElement,
 *   setTriggerValue: (name: string, value: unknown) => void}} Component
 */

const SVG = "http://www.w3.org/2000/svg";
const TYPING_PAUSE = 250; // ms after a key before its pair is committed
const ZOOMING_DRAG = 8; // px, from which plotly zooms the map and no pair is taken
const RESTING_PAUSE = 200; // ms between looks at a page that the server is not changing
/** By the number of decimals. Making one costs more than all else in a cell. @type {Intl.NumberFormat[]} */
const formats = [];

/** @param {number[]} a @param {number[]} b */
export const same = (a, b) => a.length === b.length && a.every((value, i) => Math.abs(value - b[i]) < 1e-9);

/** @param {number} value */
export const spelled = (value) => String(Number(value.toFixed(3))).replace("-", "−");

/** As freqcore.wording.figure writes it. @param {number} value */
function figure(value) {
  if (!Number.isFinite(value) || value === 0) return value === 0 ? "0" : "–";
  const size = Math.floor(Math.log10(Math.abs(Number(value.toPrecision(4)))));
  const decimals = Math.max(0, 3 - size);
  if (size <= -5 || size >= 9) return value.toExponential(2).replace("-", "−");
  formats[decimals] ??= new Intl.NumberFormat("en-US", { minimumFractionDigits: decimals });
  return formats[decimals].format(Number(value.toPrecision(4))).replace("-", "−");
}

/** @param {Element} element @param {string} text */
export function write(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** @param {string} tag @param {Record<string, string | number>} attributes */
export function shape(tag, attributes) {
  const element = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  return element;
}

/** The share of the way along an axis. @param {PlotAxis} axis @param {number} value */
export function along({ range: [low, high], type }, value) {
  const share = ((type === "log" ? Math.log10(Math.max(value, 1e-300)) : value) - low) / (high - low);
  return Math.min(Math.max(share, -50), 50);
}

/** @param {Chart} chart */
const plotArea = (chart) => chart.querySelector(":--plot-area")?.getBoundingClientRect();

const charts = () =>
  /** @type {Chart[]} */ ([...document.querySelectorAll(":--plot")]).filter((each) => each.layout?.meta);

/** The traces that depend on the orders, and their names. @param {Chart} chart @param {boolean} faded */
function fade(chart, faded) {
  const traces = (chart.data ?? []).filter(({ type, visible = true }) => type === "scatter" && visible === true);
  chart.querySelectorAll(":--trace").forEach((drawn, i) => {
    drawn.toggleAttribute("data-faded", faded && traces[i]?.meta === "live");
  });
  if (chart.layout?.meta?.layer !== "map") chart.querySelector(":--legend")?.toggleAttribute("data-faded", faded);
}

export class Explorer {
  /** @type {Table | null} */ table = null;
  /** @type {Controls | null} */ controls = null;
  /** @type {HTMLElement | null} */ root = null;
  /** @type {Component["setTriggerValue"]} */ send = () => {};
  /** Under the pointer on the map. @type {number[] | null} */ hovered = null;
  /** On the sliders, and not yet confirmed by the server. @type {number[] | null} */ held = null;
  /** @type {Map<Chart, SVGElement>} */ overlays = new Map();
  sent = 0;
  unsent = false;
  pressed = false;
  down = [0, 0];
  frame = 0;
  resting = 0;
  typing = 0;

  constructor() {
    for (const kind of ["pointermove", "pointerdown", "pointerup", "pointercancel"]) {
      document.addEventListener(kind, (event) => this.point(/** @type {PointerEvent} */ (event)), true);
    }
    document.documentElement.addEventListener("pointerleave", () => this.hover(null));
    for (const kind of ["scroll", "resize"]) addEventListener(kind, () => this.overlays.size && this.paint(), true);
  }

  /** @param {Uint8Array | ArrayBuffer} bytes */
  load(bytes) {
    const all = new Uint8Array(bytes);
    const length = new DataView(all.buffer).getUint32(0, true);
    const header = JSON.parse(new TextDecoder().decode(all.subarray(4, 4 + length)));
    this.table = { header, view: new DataView(all.buffer, 4 + length) };
    this.paint();
    return this.table;
  }

  /** @param {Controls} controls @param {HTMLElement} parent */
  mount(controls, parent) {
    const fresh =
      !this.root ||
      !parent.contains(this.root) ||
      JSON.stringify(controls.axes) !== JSON.stringify(this.controls?.axes);
    this.controls = controls;
    if (fresh) {
      this.root?.remove();
      this.root = parent.appendChild(document.createElement("div"));
      this.root.className = "explorer";
      this.root.append(...controls.axes.map((axis) => this.slider(axis)));
      this.root.appendChild(document.createElement("p")).setAttribute("role", "status");
    }
    if (fresh || (!this.unsent && controls.echo >= this.sent)) this.held = null;
    // The server would add an entry to the history for every pair.
    if (controls.query !== null)
      history.replaceState(history.state, "", location.pathname + (controls.query && `?${controls.query}`));
    this.paint();
  }

  /** @param {Axis} axis */
  slider({ label, help, low, high, step }) {
    const row = Object.assign(document.createElement("label"), { title: help });
    const input = Object.assign(document.createElement("input"), { type: "range", min: low, max: high, step });
    const values = {
      role: "slider",
      "aria-label": label,
      "aria-description": help,
      "aria-valuemin": low,
      "aria-valuemax": high,
    };
    for (const [name, value] of Object.entries(values)) input.setAttribute(name, String(value));
    let keyed = false;
    input.addEventListener("keydown", () => (keyed = true));
    input.addEventListener("pointerdown", () => (keyed = false));
    input.oninput = () => {
      clearTimeout(this.typing);
      [this.held, this.hovered, this.unsent] = [this.movedBy(input), null, true];
      this.paint();
    };
    // A drag that ends where it began fires no change.
    input.onchange =
      input.onpointerup =
      input.onpointercancel =
        () => {
          clearTimeout(this.typing);
          this.typing = window.setTimeout(() => this.commit(), keyed ? TYPING_PAUSE : 0);
        };
    row.append(
      Object.assign(document.createElement("span"), { textContent: label }),
      document.createElement("b"),
      input,
    );
    return row;
  }

  /** The other slider keeps an order that lies between its steps, if the table has it. @param {HTMLInputElement} moved */
  movedBy(moved) {
    const before = this.held ?? this.controls?.orders ?? [];
    return this.inputs().map((input, i) => {
      const kept = input !== moved && this.table?.header.grids[i]?.some((value) => same([value], [before[i]]));
      return kept ? before[i] : input.valueAsNumber;
    });
  }

  inputs() {
    return [...(this.root?.querySelectorAll("input") ?? [])];
  }

  commit() {
    if (!this.unsent || !this.held || !this.controls) return;
    this.unsent = false;
    if (this.controls.echo >= this.sent && same(this.held, this.controls.orders)) this.held = null;
    else {
      this.sent = Date.now();
      this.send("pair", { orders: this.held, sent: this.sent });
    }
    this.paint();
  }

  /** By geometry, since plotly lays a cover over the page while a button is down. @param {PointerEvent} event */
  point(event) {
    const map = charts().find((chart) => chart.layout?.meta?.layer === "map");
    const [area, grids] = [map && plotArea(map), this.table?.header.grids];
    if (!map?.layout || !area || !grids) return;
    const shares = [(event.clientX - area.left) / area.width, (area.bottom - event.clientY) / area.height];
    const onMap = this.pressed || map.contains(/** @type {Node} */ (event.target));
    const inside = onMap && event.type !== "pointercancel" && shares.every((share) => share >= 0 && share <= 1);
    const ranges = [map.layout.xaxis.range, map.layout.yaxis.range];
    const cells = map.layout.meta?.cells ?? grids;
    const pair = ranges.map(([low, high], i) => {
      const at = low + shares[i] * (high - low);
      return cells[i].reduce((best, value) => (Math.abs(value - at) < Math.abs(best - at) ? value : best));
    });
    if (event.type === "pointerdown") this.down = [event.clientX, event.clientY];
    const dragged = Math.hypot(event.clientX - this.down[0], event.clientY - this.down[1]) > ZOOMING_DRAG;
    const released = event.type === "pointerup" && this.pressed && inside && !dragged;
    if (event.type !== "pointermove") this.pressed = event.type === "pointerdown" && event.button === 0 && inside;
    if (released) {
      [this.held, this.hovered, this.unsent] = [pair, null, true];
      this.commit();
    } else this.hover(inside && event.type !== "pointerup" ? pair : null);
  }

  /** @param {number[] | null} pair */
  hover(pair) {
    if (pair && this.hovered ? same(pair, this.hovered) : pair === this.hovered) return;
    this.hovered = pair;
    this.paint();
  }

  /** A layer's lines at these orders; a reason if there is no fit; null if it is not known. @param {string} name @param {number[]} orders */
  look(name, orders) {
    const layer = this.table?.header.layers[name];
    if (!this.table || !layer) return null;
    const { header, view } = this.table;
    let cell = 0;
    for (const axis of layer.axes) {
      const place = header.grids[axis].findIndex((value) => Math.abs(value - orders[axis]) < 1e-9);
      if (place < 0) return null;
      cell = cell * header.grids[axis].length + place;
    }
    const rows = Array.from({ length: layer.lines }, (_, i) =>
      view.getInt16(layer.index.start + 2 * (cell * layer.lines + i), true),
    );
    if (rows[0] < 0) return header.reasons[-1 - rows[0]];
    return rows.map((row) =>
      Array.from({ length: layer.width }, (_, i) =>
        view.getFloat32(layer.rows.start + 4 * (row * layer.width + i), true),
      ),
    );
  }

  /** Whatever on the page was made for other orders is faded and drawn over, until the server has replaced it. */
  paint() {
    cancelAnimationFrame(this.frame);
    clearTimeout(this.resting);
    const controls = this.root?.isConnected ? this.controls : null;
    const chosen = this.held ?? controls?.orders ?? [];
    const shown = this.hovered ?? chosen;
    const stale = controls ? charts().filter((chart) => !same(chart.layout?.meta?.orders ?? shown, shown)) : [];
    const areas = stale.map(plotArea);
    for (const [chart, overlay] of this.overlays) {
      if (stale.includes(chart)) continue;
      overlay.remove();
      fade(chart, false);
      this.overlays.delete(chart);
    }
    const word = this.hovered || this.unsent ? "Preview" : "Updating";
    for (const [i, chart] of stale.entries()) this.draw(chart, areas[i], shown, word);
    const values = this.look("values", shown);
    const waiting =
      Boolean(controls) && [this.tabulate(values, shown), !same(shown, controls?.orders ?? [])].includes(true);
    document.body.toggleAttribute("data-previewing", waiting);
    if (!controls) return;
    this.inputs().forEach((input, i) => {
      if (input.valueAsNumber !== chosen[i]) input.valueAsNumber = chosen[i];
      input.setAttribute("aria-valuenow", String(chosen[i]));
      write(/** @type {Element} */ (input.previousElementSibling), spelled(chosen[i]));
    });
    const readout = this.table?.header.readout;
    const found = Array.isArray(values) && readout ? readout[0].replace("{}", figure(values[0][readout[1]])) : values;
    const preview = `${word} (${shown.map(spelled).join(", ")})${typeof found === "string" ? `: ${found}` : ""}`;
    write(
      /** @type {Element} */ (this.root?.lastElementChild),
      same(shown, controls.orders) ? controls.caption : preview,
    );
    if (!waiting && !stale.length) return;
    // Asking for every frame makes the next move wait for its turn, so that is kept for when a chart may be replaced.
    if (this.awaitsServer(controls)) this.frame = requestAnimationFrame(() => this.paint());
    else this.resting = window.setTimeout(() => this.paint(), RESTING_PAUSE);
  }

  /** @param {Controls} controls */
  awaitsServer({ echo, orders }) {
    const previewing = this.hovered || this.unsent;
    return (
      !previewing || echo < this.sent || charts().some(({ layout }) => !same(layout?.meta?.orders ?? orders, orders))
    );
  }

  /** @param {Chart} chart @param {DOMRect | undefined} area @param {number[]} orders @param {string} word */
  draw(chart, area, orders, word) {
    if (!area || !chart.layout?.meta) return;
    const { xaxis, yaxis, meta } = chart.layout;
    const overlay = this.overlays.get(chart) ?? document.body.appendChild(shape("svg", { class: "explorer-overlay" }));
    const lines = this.look(meta.layer, orders);
    const state = JSON.stringify([area, orders, word, xaxis.range, yaxis.range, !lines]);
    this.overlays.set(chart, overlay);
    fade(chart, true);
    if (overlay.dataset.state === state) return;
    Object.assign(overlay.dataset, { state, layer: meta.layer });
    overlay.setAttribute(
      "style",
      `left:${area.left}px;top:${area.top}px;width:${area.width}px;height:${area.height}px`,
    );
    /** @param {number} x @param {number} y */
    const place = (x, y) => [area.width * along(xaxis, x), area.height * (1 - along(yaxis, y))];
    if (meta.layer === "map") {
      const [cx, cy] = place(orders[0], orders[1]);
      return overlay.replaceChildren(shape("circle", { cx, cy, r: 7 }));
    }
    const { x = [], colours = [] } = this.table?.header.layers[meta.layer] ?? {};
    const paths = (Array.isArray(lines) ? lines : []).map((line, i) => {
      const points = line.flatMap((y, j) => (Number.isNaN(y) ? [] : place(x[j], y)));
      return shape("polyline", { points: points.join(" "), stroke: colours[i] });
    });
    const label = shape("text", { x: area.width - 6, y: area.height - 8 });
    label.textContent = typeof lines === "string" ? "No fit at this pair" : word;
    overlay.replaceChildren(...paths, label);
  }

  /** Whether the table of design values is for other orders. @param {number[][] | string | null} values @param {number[]} orders */
  tabulate(values, orders) {
    const table = /** @type {HTMLElement | null} */ (document.querySelector("[data-orders]"));
    if (!table) return false;
    const stale = !same(JSON.parse(table.dataset.orders ?? "[]"), orders);
    table.toggleAttribute("data-outdated", stale);
    table.querySelectorAll("tbody tr").forEach((row, i) => {
      [.../** @type {HTMLTableRowElement} */ (row).cells].slice(1).forEach((cell, column) => {
        cell.dataset.settled ??= cell.textContent ?? "";
        const preview = column || !Array.isArray(values) ? "…" : figure(values[0][i]);
        write(cell, stale ? preview : cell.dataset.settled);
      });
    });
    return stale;
  }
}

/** One instance holds the table and another the sliders, so that a new pair does not send the table again. @param {Component} component */
export default function ({ data, parentElement, setTriggerValue }) {
  const page = /** @type {{freqlabExplorer?: Explorer}} */ (globalThis);
  page.freqlabExplorer ??= new Explorer();
  const explorer = page.freqlabExplorer;
  if ("axes" in data) {
    explorer.send = setTriggerValue;
    explorer.mount(data, parentElement);
    return () => setTimeout(() => explorer.paint());
  }
  const table = explorer.load(data);
  return () => {
    if (explorer.table === table) explorer.table = null;
  };
}
