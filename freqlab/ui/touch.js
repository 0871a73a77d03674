// A finger on a chart scrolls the page, unless it is drawing a lasso. Plotly would zoom, so it is not told of the touch.
// A tap still reaches it, as the click that the browser makes of one.
{
  const page = /** @type {{freqlabTouch?: (event: Event) => void}} */ (globalThis);
  page.freqlabTouch ??= (event) => {
    const chart = /** @type {Element & {layout?: {dragmode?: string}} | null} */ (
      /** @type {Element} */ (event.target).closest(".js-plotly-plot")
    );
    if (chart && chart.layout?.dragmode !== "lasso") event.stopPropagation();
  };
  document.addEventListener("touchstart", page.freqlabTouch, { capture: true, passive: true });
}
