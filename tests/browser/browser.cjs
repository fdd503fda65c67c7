// Headless Chromium, and the checks that every page must pass.

const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const zlib = require("node:zlib");
const { execFileSync } = require("node:child_process");
const axe = require("axe-core");
const { chromium } = require("playwright-core");

const TOOLS = path.join(__dirname, "../../.tools/browser/node_modules");

/** Only a test that has failed waits this long. */
const PATIENCE_MS = 90_000;

const PHONE = { width: 360, height: 740 };
const DESKTOP = { width: 1280, height: 800 };

/** The pinned browser comes with its own libraries and fonts, and is for Linux on x86-64. */
function pinned() {
  const home = path.join(TOOLS, ".chromium");
  const executablePath = path.join(home, "chromium");
  if (!fs.existsSync(executablePath)) {
    const packed = (name) => path.join(TOOLS, "@sparticuz/chromium/bin", `${name}.br`);
    const unpacked = (name) => zlib.brotliDecompressSync(fs.readFileSync(packed(name)));
    fs.mkdirSync(home, { recursive: true });
    for (const name of ["al2023", "fonts", "swiftshader"]) {
      execFileSync("tar", ["-xC", home], { input: unpacked(`${name}.tar`) });
    }
    const fonts = `<fontconfig><dir>${home}</dir><cachedir>${home}/cache</cachedir></fontconfig>`;
    fs.writeFileSync(path.join(home, "fonts.conf"), fonts);
    fs.writeFileSync(`${executablePath}.part`, unpacked("chromium"), { mode: 0o755 });
    fs.renameSync(`${executablePath}.part`, executablePath);
  }
  const env = { ...process.env, FONTCONFIG_PATH: home, LD_LIBRARY_PATH: path.join(home, "lib") };
  return { executablePath, env };
}

/** On another kind of machine, AULA_BROWSER names a Chromium. */
function launch() {
  const own = process.env.AULA_BROWSER;
  const args = ["--disable-gpu", "--disable-quic"];
  return chromium.launch({ args, ...(own ? { executablePath: own } : pinned()) });
}

/** A browser of one person's own. Its `faults` are what no page should ever cause. */
async function newPage(browser, options) {
  const context = await browser.newContext(options);
  context.setDefaultTimeout(PATIENCE_MS);
  const page = await context.newPage();
  page.faults = [];
  page.on("pageerror", (error) => page.faults.push(error.message));
  page.on("console", (message) => {
    if (message.text().includes("Content Security Policy")) page.faults.push(message.text());
  });
  page.on("dialog", (dialog) => {
    page.faults.push(dialog.type());
    return dialog.accept();
  });
  return page;
}

/** Presses a button, and waits for the script to have drawn the answer. */
async function press(scope, name) {
  const button = scope.getByRole("button", { name }).first();
  await button.click();
  await settled(button.page());
}

const settled = (page) => page.locator("html:not(.busy)").waitFor();

const follow = (scope, name) => scope.getByRole("link", { name }).first().click();

const sees = (scope, text) => scope.getByText(text).filter({ visible: true }).first().waitFor();

/** WCAG 2.2 AA as far as axe-core can tell, no sideways scrolling, and no script but ours. */
async function check(page) {
  await page.waitForLoadState();
  await page.evaluate(`globalThis.axe || (() => { ${axe.source}\n})()`);
  const found = await page.evaluate(async () => {
    // The save bar follows the scroll, and axe would blame whatever happens to be half under it.
    document.querySelector(".save-bar")?.style.setProperty("position", "static");
    scrollTo(0, 0);
    const runOnly = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"];
    const options = { runOnly, resultTypes: ["violations"], preload: false };
    const { violations } = await globalThis.axe.run(options);
    const root = document.documentElement;
    return {
      violations: violations.map(({ id, nodes }) => [id, nodes[0].html, nodes[0].failureSummary]),
      overflow: root.scrollWidth - root.clientWidth,
      scripts: document.scripts.length,
    };
  });
  const clean = { url: page.url(), violations: [], overflow: 0, scripts: 1, faults: [] };
  assert.deepEqual({ ...clean, ...found, faults: page.faults }, clean);
}

module.exports = { DESKTOP, PHONE, check, follow, launch, newPage, press, sees, settled };
