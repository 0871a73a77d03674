// What a finger does on a chart, and what a click does on its key.
// Streamlit drops a script that holds anything like an HTML tag, so no type here has angle brackets.

/**
 * @typedef {Element & {layout?: {dragmode?: string}, data?: {visible?: boolean | string}[]}} Plot
 * @typedef {Element & {__data__?: {trace: {index: number}}[]}} LegendEntry
 */
{
  /**
   * A swipe scrolls the page, unless it draws a lasso. Plotly would zoom, so it is not told of the touch. A tap still
   * reaches it, as the click that the browser makes of one.
   * @param {Event} event
   */
  const keepTouch = (event) => {
    const chart = /** @type {Plot | null} */ (/** @type {Element} */ (event.target).closest(".js-plotly-plot"));
    if (chart && chart.layout?.dragmode !== "lasso") event.stopPropagation();
  };

  const watched = new WeakSet();

  /** The key shows which traces are hidden, also once the server has replaced the chart. @param {Element} figure */
  const markHidden = (figure) => {
    const traces = /** @type {Plot | null} */ (figure.querySelector(".js-plotly-plot"))?.data ?? [];
    for (const button of figure.querySelectorAll(".chart-key button")) {
      const hidden = traces[Number(button.getAttribute("value"))]?.visible === "legendonly";
      button.setAttribute("aria-pressed", String(!hidden));
    }
  };

  /** Plotly's own legend is hidden but still works, so the click is passed on to it. @param {Event} event */
  const passClick = (event) => {
    const button = /** @type {Element} */ (event.target).closest(".chart-key button");
    const figure = button?.closest('[class*="st-key-figure-"]');
    if (!button || !figure) return;
    if (!watched.has(figure)) {
      new MutationObserver(() => markHidden(figure)).observe(figure, { subtree: true, childList: true });
      watched.add(figure);
    }
    const entries = /** @type {LegendEntry[]} */ ([...figure.querySelectorAll(".legend .traces")]);
    const entry = entries.find((each) => each.__data__?.[0].trace.index === Number(button.getAttribute("value")));
    for (const kind of ["mousedown", "mouseup"]) {
      entry?.querySelector(".legendtoggle")?.dispatchEvent(new MouseEvent(kind));
    }
  };

  // Every page runs this script, and one tab shows many pages.
  if (!document.body.hasAttribute("data-charts")) {
    document.body.setAttribute("data-charts", "");
    document.addEventListener("touchstart", keepTouch, { capture: true, passive: true });
    document.addEventListener("click", passClick);
  }
}
