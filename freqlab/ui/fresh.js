// While a page's layout changes, Streamlit may mount a component with an earlier run's data and then remove it.

/**
 * Holds a call back while its element is stale, and drops it if the element goes or gets newer data. When an
 * element goes, those that remain are drawn again, since it may have taken over what they share.
 * @template {{parentElement: Element}} T
 * @param {(component: T) => (() => void) | void} draw
 */
export function whenFresh(draw) {
  /** @type {Map<Element, {component: T, cleanUp?: (() => void) | void}>} */
  const mounted = new Map();

  /** @param {Element} parent */
  async function run(parent) {
    const entry = mounted.get(parent);
    const wanted = () => parent.isConnected && mounted.get(parent) === entry;
    while (wanted() && parent.closest(":--stale")) await new Promise((resolve) => setTimeout(resolve, 30));
    if (entry && wanted()) entry.cleanUp = draw(entry.component);
  }

  return (/** @type {T} */ component) => {
    const parent = component.parentElement;
    mounted.set(parent, { component, cleanUp: mounted.get(parent)?.cleanUp });
    run(parent);
    return () =>
      setTimeout(() => {
        if (parent.isConnected) return; // newer data have overtaken this call
        const cleanUp = mounted.get(parent)?.cleanUp;
        mounted.delete(parent);
        if (!cleanUp) return;
        cleanUp();
        for (const other of mounted.keys()) run(other);
      });
  };
}
