// The charts of the explorer file. Plain SVG keeps the file small, and lets a swipe on a chart scroll the page.

import { along, shape } from "./explorer.js";

/**
 * @typedef {{title: string, range: [number, number], type?: string, ticks: [number, string][]}} Scale
 * @typedef {{x: Scale, y: Scale}} Scales
 */

const MARGIN = { top: 8, right: 12, bottom: 38 };
const LETTER = 6.8; // px, the width of a digit
const LINE = 16; // px

/** @param {string} text @param {Record<string, string | number>} attributes */
export function lettering(text, attributes) {
  return Object.assign(shape("text", { "text-anchor": "middle", ...attributes }), { textContent: text });
}

/** A fill of strokes that show on light and dark colours alike. @param {string} id @param {string} d A path in a tile of 8 px. */
export function hatching(id, d) {
  const pattern = shape("pattern", { id, width: 8, height: 8, patternUnits: "userSpaceOnUse" });
  pattern.append(
    shape("path", { d, stroke: "#fff", "stroke-width": 1.8, opacity: 0.6 }),
    shape("path", { d, stroke: "#000", "stroke-width": 0.7 }),
  );
  return pattern;
}

/** The ticks that have room, at their places in px. @param {Scale} scale @param {number} length @param {(text: string) => number} size */
function roomy(scale, length, size) {
  /** @type {{at: number, text: string}[]} */
  const kept = [];
  for (const [value, text] of scale.ticks) {
    const at = along(scale, value) * length;
    const clear = kept.every((other) => Math.abs(other.at - at) > (size(text) + size(other.text)) / 2 + 5);
    if (clear && at >= 0 && at <= length) kept.push({ at, text });
  }
  return kept;
}

/** Axes that fill an element, with a `still` layer and above it a `live` one for what follows the sliders. */
export class Plot {
  still = shape("g", {});
  live = shape("g", {});

  /** @param {HTMLElement} element @param {Scales} scales */
  constructor(element, scales) {
    const [width, height] = [element.clientWidth, element.clientHeight];
    this.scales = scales;
    this.height = height - MARGIN.top - MARGIN.bottom;
    const yTicks = roomy(scales.y, this.height, () => LINE);
    const left = LINE + 10 + LETTER * Math.max(2, ...yTicks.map(({ text }) => text.length));
    this.width = width - left - MARGIN.right;
    const base = MARGIN.top + this.height;
    const size = { width: this.width, height: this.height };
    this.frame = shape("rect", { x: left, y: MARGIN.top, ...size, fill: "none", stroke: "#999", class: "frame" });
    const svg = shape("svg", { width, height });
    for (const { at, text } of roomy(scales.x, this.width, (label) => LETTER * label.length)) {
      svg.append(shape("path", { d: `M${left + at},${MARGIN.top}V${base}`, stroke: "#e4e7eb" }));
      svg.append(lettering(text, { x: left + at, y: base + 15 }));
    }
    for (const { at, text } of yTicks) {
      svg.append(shape("path", { d: `M${left},${base - at}h${this.width}`, stroke: "#e4e7eb" }));
      svg.append(lettering(text, { x: left - 5, y: base - at + 4, "text-anchor": "end" }));
    }
    const area = shape("svg", { x: left, y: MARGIN.top, ...size }); // clips what runs off the axes
    area.append(this.still, this.live);
    const upright = lettering(scales.y.title, { transform: `translate(12,${base - this.height / 2}) rotate(-90)` });
    svg.append(area, this.frame, upright, lettering(scales.x.title, { x: left + this.width / 2, y: height - 5 }));
    element.replaceChildren(svg);
  }

  /** @param {number} x @param {number} y */
  place(x, y) {
    return [this.width * along(this.scales.x, x), this.height * (1 - along(this.scales.y, y))];
  }

  /** @param {number[]} xs @param {number[]} ys */
  points(xs, ys) {
    return ys.flatMap((y, i) => (Number.isNaN(y) ? [] : [this.place(xs[i], y).join(",")]));
  }

  /** The values under a pointer, or null outside the axes. For linear scales. @param {MouseEvent} event */
  under(event) {
    const box = this.frame.getBoundingClientRect();
    const shares = [(event.clientX - box.left) / box.width, (box.bottom - event.clientY) / box.height];
    if (shares.some((share) => share < 0 || share > 1)) return null;
    return [this.scales.x.range, this.scales.y.range].map(([low, high], i) => low + shares[i] * (high - low));
  }

  /** The outline and the centre of one cell of a map. @param {number[][]} edges @param {number} i @param {number} j */
  cell([xs, ys], i, j) {
    const [[left, bottom], [right, top]] = [this.place(xs[i], ys[j]), this.place(xs[i + 1], ys[j + 1])];
    return {
      box: `M${left},${bottom}H${right}V${top}H${left}Z`,
      dot: `M${(left + right) / 2},${(top + bottom) / 2}h0.01`,
    };
  }
}
