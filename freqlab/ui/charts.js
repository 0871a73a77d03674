// What a finger does on a chart, and what a click does on its key.
// Streamlit drops a script that holds anything like an HTML tag, so no type here has angle brackets.

/**
 * @typedef {Element & {layout?: {dragmode?: string}, data?: {visible?: boolean | string}[]}} Plot
 * @typedef {{Plotly?: {restyle: (plot: Plot, change: object, traces: number[]) => unknown}}} WithPlotly
 */
{
  /**
   * A swipe scrolls the page, unless it draws a lasso. Plotly would zoom, so it is not told of the touch. A tap still
   * reaches it, as the click that the browser makes of one.
   * @param {Event} event
   */
  const keepTouch = (event) => {
    const chart = /** @type {Plot | null} */ (/** @type {Element} */ (event.target).closest(":--plot"));
    if (chart && chart.layout?.dragmode !== "lasso") event.stopPropagation();
  };

  const watched = new WeakSet();

  /** The key shows which traces are hidden, also once the server has replaced the chart. @param {Element} figure */
  const markHidden = (figure) => {
    const traces = /** @type {Plot | null} */ (figure.querySelector(":--plot"))?.data ?? [];
    for (const button of figure.querySelectorAll(".chart-key button")) {
      const hidden = traces[Number(button.getAttribute("value"))]?.visible === "legendonly";
      button.setAttribute("aria-pressed", String(!hidden));
    }
  };

  /** A click on the key hides a curve or shows it again, as one on plotly's legend would. @param {Event} event */
  const toggleCurve = (event) => {
    const button = /** @type {Element} */ (event.target).closest(".chart-key button");
    const figure = button?.closest('[class*="st-key-figure-"]');
    const plot = /** @type {Plot | null | undefined} */ (figure?.querySelector(":--plot"));
    if (!button || !figure || !plot) return;
    if (!watched.has(figure)) {
      new MutationObserver(() => markHidden(figure)).observe(figure, { subtree: true, childList: true });
      watched.add(figure);
    }
    const index = Number(button.getAttribute("value"));
    const visible = plot.data?.[index]?.visible === "legendonly" ? true : "legendonly";
    /** @type {WithPlotly} */ (globalThis).Plotly?.restyle(plot, { visible }, [index]);
  };

  // Every page runs this script, and one tab shows many pages.
  if (!document.body.hasAttribute("data-charts")) {
    document.body.setAttribute("data-charts", "");
    document.addEventListener("touchstart", keepTouch, { capture: true, passive: true });
    document.addEventListener("click", toggleCurve);
  }
}
