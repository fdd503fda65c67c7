// Sends forms and refreshes live parts without leaving the page. The server draws everything, and
// each page works without this.

/** Long enough to finish a syllable, and too short to notice. */
const TYPING_PAUSE_MS = 150;

/** Between one refresh of a live part and the next. */
const REFRESH_MS = 1000;

const alertBox = /** @type {HTMLElement} */ (document.getElementById("alert"));

/** Forms are sent one at a time, so that each carries what the one before it did. */
let queue = Promise.resolve();
let waiting = 0;
/** Counts the forms that have been sent, so that a refresh can tell that it is out of date. */
let sent = 0;
let typing = 0;
let isPaused = false;

document.documentElement.classList.add("has-script");

document.addEventListener("submit", (event) => {
  const form = /** @type {HTMLFormElement} */ (event.target);
  if (form.hasAttribute("data-plain")) return;
  event.preventDefault();
  const button = event.submitter instanceof HTMLButtonElement ? event.submitter : null;
  enqueue(form, button?.name ? [button.name, button.value] : null);
});

document.addEventListener("input", ({ target }) => {
  if (!(target instanceof HTMLInputElement && target.type === "search")) return;
  clearTimeout(typing);
  typing = setTimeout(() => target.form && enqueue(target.form, null), TYPING_PAUSE_MS);
});

document.addEventListener("click", ({ target }) => {
  if (!(target instanceof Element)) return;
  if (target.matches("[data-print]")) print();
  if (target.matches("[data-pause]")) {
    isPaused = !isPaused;
    showPause();
  }
});

addEventListener("beforeunload", (event) => {
  if (document.querySelector("[data-unsaved]")) event.preventDefault();
});

keepLive();

/**
 * @param {HTMLFormElement} form
 * @param {[string, string] | null} pressed The name and the value of the button.
 */
function enqueue(form, pressed) {
  sent += 1;
  countWaiting(1);
  queue = queue.then(() => send(form, pressed)).finally(() => countWaiting(-1));
}

/** @param {number} change */
function countWaiting(change) {
  waiting += change;
  document.documentElement.classList.toggle("busy", waiting > 0);
}

/**
 * @param {HTMLFormElement} form
 * @param {[string, string] | null} pressed
 */
async function send(form, pressed) {
  const data = new FormData(form);
  if (pressed) data.append(...pressed);
  const fields = new URLSearchParams([...data].map(([name, value]) => [name, String(value)]));
  const url = new URL(form.action);
  const isPost = form.method === "post";
  if (!isPost) url.search = String(fields);
  const body = form.enctype === "multipart/form-data" ? data : fields;

  const answer = await request(url, isPost ? { method: "POST", body } : {});
  if (!answer) return;
  if (answer.movedTo) return location.assign(answer.movedTo);
  if (!isPost) history.replaceState(null, "", url);
  alertBox.replaceChildren();
  const hadFocus = document.activeElement;
  const card = hadFocus?.closest(".card, main");
  swap("main", answer.page);
  const wanted = document.querySelector("[autofocus]");
  if (wanted instanceof HTMLElement && pressed) {
    wanted.focus();
  } else if (card instanceof HTMLElement && !hadFocus?.matches("body :enabled")) {
    // What had the focus has gone, so the keyboard goes on from near where it was.
    card.tabIndex = -1;
    (wanted instanceof HTMLElement ? wanted : card).focus();
  }
}

async function keepLive() {
  let hasFailed = false;
  for (;;) {
    await new Promise((resolve) => setTimeout(resolve, REFRESH_MS));
    const source = document.getElementById("live")?.dataset.source;
    if (!source) return;
    if (isPaused || document.hidden || waiting > 0) continue;
    const before = sent;
    const answer = await request(source, {}, hasFailed);
    if (answer && hasFailed) alertBox.replaceChildren();
    if (answer && sent === before) swap("live", answer.page);
    hasFailed = !answer;
  }
}

/**
 * Null if it fails, and then the page stays as it is.
 * @param {URL | string} url
 * @param {RequestInit} options
 * @param {boolean} isQuiet Whether a failure has been reported already.
 * @returns {Promise<{page: Document, movedTo: string | null} | null>}
 */
async function request(url, options, isQuiet = false) {
  /** @type {Element | null} */
  let problem = null;
  try {
    const response = await fetch(url, { ...options, headers: { "aula-script": "1" } });
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    if (response.ok) return { page, movedTo: response.redirected ? response.url : null };
    problem = page.getElementById("problem");
  } catch {
    // There is no connection, or a chosen file has changed since it was chosen.
  }
  if (!isQuiet) report(problem, options.body instanceof FormData);
  return null;
}

/**
 * @param {Element | null} problem The server's words, if it gave any.
 * @param {boolean} hadFiles
 */
function report(problem, hadFiles) {
  const words = document.createElement("div");
  const title = document.createElement("b");
  title.textContent = problem?.firstElementChild?.textContent ?? "Aula cannot be reached";
  const advice = document.createElement("p");
  advice.textContent = hadFiles
    ? "If you have changed a file since you chose it, choose it again."
    : "Check your connection, and try again. Nothing that you entered is lost.";
  words.append(title, ...(problem ? [...problem.children].slice(1) : [advice]));
  const close = document.createElement("button");
  close.textContent = "Close";
  close.addEventListener("click", () => alertBox.replaceChildren());
  alertBox.replaceChildren(words, close);
}

function showPause() {
  document.querySelector("[data-pause]")?.setAttribute("aria-pressed", String(isPaused));
}

/**
 * @param {string} id
 * @param {Document} page
 */
function swap(id, page) {
  const [old, fresh] = [document, page].map((it) => it.getElementById(id));
  if (old && fresh) morph(old, fresh);
  showPause();
}

/**
 * Makes `old` like `fresh`, keeping the elements that they share, and with them the focus, the
 * scroll and whatever is being typed.
 * @param {Element} old
 * @param {Element} fresh
 */
function morph(old, fresh) {
  for (const { name } of [...old.attributes]) {
    if (!fresh.hasAttribute(name) && name !== "tabindex") old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  const spare = [...old.childNodes];
  const children = [...fresh.childNodes].map((child) => {
    const index = spare.findIndex((other) => identity(other) === identity(child));
    if (index < 0) return child;
    const [kept] = spare.splice(index, 1);
    if (kept instanceof Element) morph(kept, /** @type {Element} */ (child));
    else if (kept.nodeValue !== child.nodeValue) kept.nodeValue = child.nodeValue;
    return kept;
  });
  for (const gone of spare) gone.remove();
  children.forEach((child, index) => {
    const there = old.childNodes[index] ?? null;
    if (there !== child) old.insertBefore(child, there);
  });
}

/**
 * Nodes that may stand for each other have the same.
 * @param {Node} node
 * @returns {string}
 */
function identity(node) {
  if (!(node instanceof Element)) return node.nodeName;
  const names = ["id", "name", "type", "aria-hidden"].map((name) => node.getAttribute(name));
  return JSON.stringify([node.nodeName, node.classList[0], ...names]);
}
