// Keeps the user's analysis in sessionStorage, which belongs to this tab alone and ends with it.

/**
 * @typedef {{session: string, restored: number, awaited: boolean, order: string, digest: string, label: string,
 *   choices: string}} Choices
 * @typedef {{digest: string, files: string}} Files
 * @typedef {{digest: string, label: string, choices: string, dormant?: boolean}} Kept
 * @typedef {(name: string, value: unknown) => void} Send
 * @typedef {{session: string, awaited: number, files: Files | null, choices: Choices | null, send: Send,
 *   wake: Send}} Keeper
 */

const CHOICES = "freqlab-choices";
const FILES = "freqlab-files";
const DIGEST = "freqlab-digest";

/** It holds no data. It tells a new session to wait for this script, and not to draw the example first. */
function setCookie(/** @type {boolean} */ keeping) {
  // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API is missing without HTTPS
  document.cookie = `freqlab-kept=1; path=/; SameSite=Strict${keeping ? "" : "; max-age=0"}`;
}

/** @returns {Kept | null} */
function kept() {
  try {
    return JSON.parse(sessionStorage.getItem(CHOICES) ?? "null");
  } catch {
    return null; // storage is switched off
  }
}

function erase() {
  if (kept()) for (const name of [CHOICES, FILES, DIGEST]) sessionStorage.removeItem(name);
}

/** @param {Kept} found */
function hasFiles(found) {
  return Boolean(found.digest) && sessionStorage.getItem(DIGEST) === found.digest;
}

/** @param {Keeper} keeper @param {Kept} found @param {Choices} data */
function open(keeper, found, data) {
  if (!hasFiles(found)) {
    erase();
    return keeper.send("answer", { lost: true });
  }
  keeper.awaited = data.restored + 1;
  keeper.send("answer", { kept: { choices: found.choices, files: sessionStorage.getItem(FILES) } });
}

/** A link is followed even in a tab that keeps an analysis, which then waits. @param {Keeper} keeper @param {Choices} data */
function greet(keeper, data) {
  const [arrival] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
  const linked = !keeper.session && arrival?.type === "navigate" && new URL(arrival.name).search !== "";
  const found = kept();
  [keeper.session, keeper.awaited] = [data.session, 0];
  if (!found || data.choices) return data.awaited ? keeper.send("answer", {}) : undefined;
  if (!hasFiles(found) || (!linked && !found.dormant)) return open(keeper, found, data);
  putBy(found);
  keeper.send("answer", { waiting: found.label });
}

/** While an example is shown, a reload shows that, and offers the way back. @param {Kept | null} found */
function putBy(found) {
  if (found && !hasFiles(found)) erase();
  else if (found) sessionStorage.setItem(CHOICES, JSON.stringify({ ...found, dormant: true }));
}

/** @param {Keeper} keeper */
function store({ choices: data, files, send, awaited }) {
  if (!data || data.restored < awaited) return;
  const { digest, label, choices } = data;
  if (!choices) return putBy(kept());
  if (files?.digest !== digest) return; // they are on their way
  try {
    if (sessionStorage.getItem(DIGEST) !== digest) {
      erase();
      sessionStorage.setItem(FILES, files.files);
      sessionStorage.setItem(DIGEST, digest);
    }
    // Without the files, only the name is kept, to say after a reload what became of them.
    sessionStorage.setItem(CHOICES, JSON.stringify({ digest, label, choices: digest && choices }));
    setCookie(true);
  } catch {
    if (digest) send("answer", { full: digest });
  }
}

function newKeeper() {
  /** @type {Keeper} */
  const keeper = { session: "", awaited: 0, files: null, choices: null, send: () => {}, wake: () => {} };
  const app = document.querySelector(":--app");
  let connected = app?.matches(":--connected");
  // A restarted server would learn of this tab only at the user's next click, and that click would be lost.
  const observer = new MutationObserver(() => {
    const before = connected;
    connected = app?.matches(":--connected");
    if (connected && !before) keeper.wake("back", Date.now());
  });
  if (app) observer.observe(app, { attributes: true });
  return keeper;
}

/** @param {{data: Choices | Files, setTriggerValue: Send}} component */
export default function ({ data, setTriggerValue }) {
  const page = /** @type {{freqlabKeeper?: Keeper}} */ (globalThis);
  page.freqlabKeeper ??= newKeeper();
  const keeper = page.freqlabKeeper;
  if ("files" in data) [keeper.files, keeper.wake] = [data, setTriggerValue];
  else {
    const found = kept();
    [keeper.choices, keeper.send] = [data, setTriggerValue];
    if (data.order === "forget") {
      erase();
      setCookie(false);
    } else if (data.order === "open" && found) open(keeper, found, data);
    else if (keeper.session !== data.session) greet(keeper, data);
    // Without the cookie the server draws the example meanwhile, which must not pass for the user's own numbers.
    document.body.toggleAttribute("data-restoring", data.restored < keeper.awaited);
  }
  store(keeper);
}
