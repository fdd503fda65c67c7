// The README's first command.

const assert = require("node:assert/strict");
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const http = require("node:http");
const path = require("node:path");
const readline = require("node:readline");
const { test } = require("node:test");
const { PHONE, check, follow, launch, newPage, press, sees } = require("./browser.cjs");
const { AULA, ROOT } = require("./rig.cjs");

async function linkIn(output) {
  for await (const line of readline.createInterface(output)) {
    if (line.includes("until Ctrl-C")) return line.split(" ").pop();
  }
  throw new Error("it printed no link");
}

test("the example lets this machine, and no other site, act in each role", async (context) => {
  const options = { env: { ...process.env, AULA_BINARY: AULA }, stdio: ["ignore", "pipe", 2] };
  const example = spawn(path.join(ROOT, "examples/run"), ["--stay"], options);
  const exit = once(example, "exit");
  context.after(() => example.kill());
  const [url, browser] = [await linkIn(example.stdout), await launch()];
  context.after(() => browser.close());

  const page = await newPage(browser, { viewport: PHONE });
  await page.goto(url);
  await check(page);
  const visits = [
    ["S0000001", "My ballot", "Voting is open"],
    ["P0001", "My sections", "CS 101 L1"],
    ["R0001", "Voting", "400 ballots cast"],
  ];
  for (const [id, tab, text] of visits) {
    await press(page, `Act as ${id}`);
    await follow(page, tab);
    await sees(page, text);
    await press(page, "Sign out");
  }

  const [rebound] = await once(http.get(url, { headers: { host: "rebound.test" } }), "response");
  assert.equal(rebound.resume().statusCode, 403);

  example.kill();
  assert.deepEqual(await exit, [0, null]);
  await assert.rejects(fetch(url));
});
