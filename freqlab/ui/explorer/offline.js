// The explorer file: the page's sliders and table, with no server. Every number and sentence is looked up.

import { hatching, lettering, Plot } from "./drawing.js";
import { Explorer, same, shape, spelled, write } from "./explorer.js";

/**
 * @typedef {import("./drawing.js").Scales} ChartScales
 * @typedef {{standing: keyof typeof STANDINGS, reasons: number[], headline?: string, band?: string, warnings?: number[],
 *   notes?: number[], weights?: number[], cells?: string[][]}} Card What is said of a pair; numbers are places in `sentences`.
 * @typedef {ChartScales & {name: string, about: string, edges: number[][], shades: number[][], unsafe: number[][],
 *   ends: string[], palette: string[]}} Colouring
 * @typedef {{cards: Card[], sentences: string[], places: number[][], axes: import("./explorer.js").Axis[],
 *   named: [string, number[]][], name: string, periods: string[], table: string, weights: ChartScales[],
 *   curve: ChartScales & {points: [number, number, string][], estimated: number[], observed: string},
 *   map: {edges: number[][], colourings: Colouring[]}}} Station
 */

const STANDINGS = {
  good: "Verdict: good",
  warned: "Warning: see the notes",
  doubtful: "Verdict: doubtful",
  poor: "Verdict: poor. Do not use it",
  none: "No fit at this pair",
};
/** @type {Record<string, number>} */
const ARROWS = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 };
const [BAND, OBSERVED, NO_FIT] = ["#2b83d130", "#59616b", "#c9cdd2"];

/** @param {string} id */
const part = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} id */
const menu = (id) => /** @type {HTMLSelectElement} */ (part(id));

/** Strings go in as text, never as markup. @param {string} tag @param {(string | Node)[]} children */
function made(tag, ...children) {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

/** @param {string} background */
function swatch(background) {
  const element = made("i");
  element.style.background = background;
  return element;
}

/** @param {number[]} grid @param {number} value */
const nearest = (grid, value) =>
  grid.reduce((best, each) => (Math.abs(each - value) < Math.abs(best - value) ? each : best));

class OfflineExplorer extends Explorer {
  /** @type {Record<string, Plot> | null} */ plots = null;

  /** @param {Station} station */
  constructor(station) {
    super();
    this.station = station;
    this.orders = station.named[0][1];
    this.header = this.load(Uint8Array.from(atob(station.table), (letter) => letter.charCodeAt(0))).header;
    this.mount({ axes: station.axes, orders: this.orders, echo: 0, query: null, caption: "" }, part("controls"));
    for (const [axis, input] of this.inputs().entries()) {
      input.step = "any"; // the named pairs lie between the even steps
      input.addEventListener("keydown", (event) => this.step(axis, event));
    }
    menu("named").append(...station.named.map(([name]) => new Option(name)));
    menu("named").onchange = () => this.take(station.named[menu("named").selectedIndex - 1]?.[1] ?? null);
    menu("colouring").append(...station.map.colourings.map(({ name }) => new Option(name)));
    menu("colouring").onchange = () => this.layOut();
    part("map").onclick = (event) => this.take(this.plots?.map.under(event) ?? null);
    new ResizeObserver(() => this.layOut()).observe(part("curve"));
    this.layOut();
  }

  /** There is no server to tell. */
  commit() {}

  /** Nor is there a chart of plotly's to look for. This file's map has its own listener. */
  point() {}

  /** @param {number[] | null} orders */
  take(orders) {
    this.held = orders;
    this.paint();
  }

  /** @param {number} axis @param {KeyboardEvent} event */
  step(axis, event) {
    if (!(event.key in ARROWS)) return;
    event.preventDefault();
    const grid = this.header.grids[axis];
    const next = grid[grid.indexOf(this.orders[axis]) + ARROWS[event.key]];
    if (next !== undefined) this.take(this.orders.map((order, i) => (i === axis ? next : order)));
  }

  /** All that does not follow the sliders. */
  layOut() {
    const { curve, map } = this.station;
    const colouring = map.colourings[menu("colouring").selectedIndex];
    this.plots = { curve: new Plot(part("curve"), curve), map: new Plot(part("map"), colouring) };
    for (const [index, [x, y, label]] of curve.points.entries()) {
      const [cx, cy] = this.plots.curve.place(x, y);
      const fill = curve.estimated.includes(index) ? "transparent" : OBSERVED;
      const point = shape("circle", { cx, cy, r: curve.points.length < 200 ? 3 : 2, fill, stroke: OBSERVED });
      point.append(Object.assign(shape("title", {}), { textContent: label }));
      this.plots.curve.still.append(point);
    }
    this.colourMap(this.plots.map, colouring);
    this.paint();
  }

  /** Whatever the colours say, the record's own verdicts are drawn over them. @param {Plot} plot @param {Colouring} colouring */
  colourMap(plot, { about, edges, shades, unsafe, ends, palette }) {
    const { map, places, cards } = this.station;
    const fills = palette.map(() => "");
    for (const [i, row] of shades.entries()) {
      for (const [j, shade] of row.entries()) if (shade >= 0) fills[shade] += plot.cell(edges, i, j).box;
    }
    const cells = { good: "", warned: "", doubtful: "", poor: "", none: "" };
    for (const [i, row] of places.entries()) {
      for (const [j, place] of row.entries()) cells[cards[place].standing] += plot.cell(map.edges, i, j).box;
    }
    const dots = unsafe.map(([i, j]) => plot.cell(edges, i, j).dot).join("");
    plot.still.append(
      ...fills.map((d, shade) => shape("path", { d, fill: palette[shade], "shape-rendering": "crispEdges" })),
      shape("path", { d: dots, stroke: "#ff5a8c", "stroke-width": 3, "stroke-linecap": "round" }),
      shape("path", { d: cells.none, fill: NO_FIT, "shape-rendering": "crispEdges" }),
      hatching("strokes", "M0,8L8,0"),
      hatching("crosses", "M0,8L8,0M0,0L8,8"),
      shape("path", { d: cells.warned + cells.doubtful, fill: "url(#strokes)" }),
      shape("path", { d: cells.poor, fill: "url(#crosses)" }),
    );
    part("scale").replaceChildren(ends[0], swatch(`linear-gradient(90deg, ${palette.join()})`), ends[1]);
    write(part("about"), about + (unsafe.length ? " A pink dot marks a pair that is unsafe in simulation." : ""));
  }

  /** Everything is drawn from one pair at once, so nothing shown can belong to another. */
  paint() {
    if (!this.plots) return;
    const { station, header } = this;
    this.orders = (this.held ?? this.orders).map((order, i) => nearest(header.grids[i], order));
    const [i, j] = this.orders.map((order, axis) => header.grids[axis].indexOf(order));
    const card = station.cards[station.places[i][j]];
    this.inputs().forEach((input, axis) => {
      input.valueAsNumber = this.orders[axis];
      input.setAttribute("aria-valuenow", String(this.orders[axis]));
      write(/** @type {Element} */ (input.previousElementSibling), spelled(this.orders[axis]));
    });
    const chosen = station.named[menu("named").selectedIndex - 1];
    if (chosen && !same(chosen[1], this.orders)) menu("named").selectedIndex = 0;
    document.body.dataset.standing = card.standing;
    this.say(card);
    this.drawCurve(this.plots.curve, card);
    this.drawWeights(card);
    const [cx, cy] = this.plots.map.place(this.orders[0], this.orders[1]);
    this.plots.map.live.replaceChildren(
      shape("circle", { cx, cy, r: 7, fill: "none", stroke: "#000", "stroke-width": 5 }),
      shape("circle", { cx, cy, r: 7, fill: "none", stroke: "#fff", "stroke-width": 2.5 }),
    );
  }

  /** @param {Card} card */
  say({ standing, headline, band, reasons, warnings = [], notes = [], cells }) {
    const { sentences, name, periods } = this.station;
    const answer = headline ? `The ${name} is ${headline}.` : "The reason is under the table of design values.";
    write(/** @type {Element} */ (this.root?.lastElementChild), `${STANDINGS[standing]}\n${answer}`);
    write(part("design-title"), `Design values, with ${band ? `${band} limits` : "no limits"}`);
    const blank = [...part("design").querySelectorAll("th")].slice(1).map(() => "–");
    const rows = periods.map((T, row) => made("tr", ...[T, ...(cells?.[row] ?? blank)].map((x) => made("td", x))));
    part("design")
      .querySelector("tbody")
      ?.replaceChildren(...rows);
    part("said").replaceChildren(
      ...warnings.map((place) => made("li", made("b", "Warning. "), sentences[place])),
      ...[...reasons, ...notes].map((place) => made("li", sentences[place])),
    );
  }

  /** @param {string} layer */
  lines(layer) {
    const lines = this.look(layer, this.orders);
    return Array.isArray(lines) ? lines : [];
  }

  /** @param {Plot} plot @param {Card} card */
  drawCurve(plot, { standing, band }) {
    const { x, colours } = this.header.layers.curve;
    const [estimate, lower, upper] = this.lines("curve").map((line) => plot.points(x, line));
    const key = [made("span", "● ", this.station.curve.observed)];
    if (standing === "none") plot.live.replaceChildren(lettering(STANDINGS.none, { x: plot.width / 2, y: 24 }));
    else {
      plot.live.replaceChildren(
        shape("polygon", { points: [...lower, ...upper.reverse()].join(" "), fill: BAND, "pointer-events": "none" }),
        shape("polyline", { points: estimate.join(" "), stroke: colours[0] }),
      );
      const pair = `(${this.orders.map(spelled).join(", ")})`;
      key.push(band ? made("span", swatch(BAND), `${band} band at ${pair}`) : made("span", `No band at ${pair}`));
    }
    part("curve-key").replaceChildren(...key);
  }

  /** On the shortest axis that holds them. @param {Card} card */
  drawWeights({ weights = [] }) {
    const { x, colours } = this.header.layers.weights;
    const [lines, axes] = [this.lines("weights"), this.station.weights];
    const holding = axes.find(({ y }) => !lines.flat().some((weight) => Math.abs(weight) > y.range[1]));
    const plot = new Plot(part("weights"), holding ?? axes[axes.length - 1]);
    plot.live.replaceChildren(
      ...weights.map((_, i) => shape("polyline", { points: plot.points(x, lines[i]).join(" "), stroke: colours[i] })),
    );
    part("weights-key").replaceChildren(
      ...weights.map((place, i) => made("span", swatch(colours[i]), this.station.sentences[place])),
    );
  }
}

new OfflineExplorer(JSON.parse(part("station").textContent ?? ""));
