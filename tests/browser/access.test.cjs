// The other voting rules, other ways to use the pages, and what keeps strangers out.

const assert = require("node:assert/strict");
const fs = require("node:fs");
const { after, before, test } = require("node:test");
const { PHONE, check, follow, press, sees, settled } = require("./browser.cjs");
const { BRIEF } = require("./provider.cjs");
const { Rig, edit } = require("./rig.cjs");

const rig = new Rig();

before(async () => {
  await rig.start();
  for (const rule of ["borda", "independent"]) {
    const folder = rig.term(rule, rule);
    fs.rmSync(`${folder}/ballots.csv`);
    await rig.aula("push", folder);
  }
});
after(() => rig.stop());

/** The rows of delta.csv, as the services count them. */
async function delta(term) {
  await rig.aula("tally", term, "--out", `${rig.folder}/tally`);
  return fs
    .readFileSync(`${rig.folder}/tally/delta.csv`, "utf8")
    .trim()
    .split(/\r?\n/)
    .slice(1)
    .sort();
}

test("a Borda ballot is ranked and saved by keyboard alone", async () => {
  const page = await rig.signIn("S1", "/terms/borda/ballot", { viewport: PHONE });
  const enter = async (name) => {
    const focused = page.getByRole("button", { name }).and(page.locator(":focus"));
    for (let tabs = 0; !(await focused.count()); tabs++) {
      assert.ok(tabs < 80, `${name} is out of reach`);
      await page.keyboard.press("Tab");
    }
    await page.keyboard.press("Enter");
    await settled(page);
  };
  await enter("Add CS 101");
  assert.equal(await page.locator(":focus").textContent(), "Hide times for CS 101");
  for (const hour of ["09", "10", "11", "12"]) await enter(`Mon Wed Fri ${hour}:00`);
  assert.equal(await page.locator(":focus .unseen").textContent(), "Mon Wed Fri 12:00–12:50, 3rd");
  await enter("Save ballot");
  await check(page);
  assert.deepEqual(await delta("borda"), [
    "CS 101,MWF 09:00-09:50,3",
    "CS 101,MWF 10:00-10:50,2",
    "CS 101,MWF 12:00-12:50,1",
  ]);
});

test("an independent ballot is cast with no script, across an ended sign-in", async () => {
  const page = await rig.signIn("S2", "/terms/independent/ballot", { javaScriptEnabled: false });
  for (const name of ["Add CS 101", "Add CS 102", "Mon Wed Fri 09:00"]) await press(page, name);
  await page.context().clearCookies({ name: /aula/ });
  await press(page, "Save ballot");
  await sees(page, "Your sign-in has ended");
  await (await page.context().newPage()).goto("/sign-in");
  await press(page, "Send it again");
  await sees(page, "Your ballot was saved on");
  assert.deepEqual(await delta("independent"), [
    "CS 101,MWF 09:00-09:50,1",
    "CS 102,MWF 09:00-09:50,1",
  ]);
});

test("an upload with a ballot from off the roll saves nothing", async () => {
  const folder = rig.term("rolled");
  const ballots = (...students) => {
    const rows = students.map((student) => `${student},CS 101,MWF 09:00-09:50\n`);
    fs.writeFileSync(`${folder}/ballots.csv`, `student,course,time\n${rows.join("")}`);
  };
  ballots();
  fs.writeFileSync(`${rig.folder}/roll.csv`, "student\nS1\n");
  await rig.aula("push", folder, "--roll", `${rig.folder}/roll.csv`);
  edit(folder, "sections.csv", (text) => text.replace(",58,", ",57,"));

  const page = await rig.signIn("R1", "/upload");
  const upload = async () => {
    const files = fs.readdirSync(folder).map((name) => `${folder}/${name}`);
    await page.getByLabel("The term's files").setInputFiles(files);
    await page.getByLabel("If the term exists").check();
    await press(page, "Check and upload");
  };
  ballots("S1", "S2");
  await upload();
  await sees(page, "S2 is not on the term's roll");
  await sees(page, "Row 3, column student");
  assert.deepEqual(await delta("rolled"), []);

  ballots("S1");
  await upload();
  await sees(page, "is replaced, with 90 sections. The upload cast 1 ballot.");
  await upload();
  await sees(page, "is unchanged, with 90 sections. The upload cast 0 ballots, and left 1");
});

test("a draft that the catalogue has ruled out is marked, and needs an override", async () => {
  const folder = rig.term("stale");
  await rig.aula("push", folder);
  await rig.aula("solve", "stale", "--mode", "matching");
  edit(folder, "sections.csv", (text) => text.replace(",58,", ",1,"));
  await rig.aula("push", folder);

  const page = await rig.signIn("R1", "/terms/stale/drafts", { viewport: PHONE });
  await sees(page.getByRole("row", { name: "Matching draft" }), "Out of date");
  await follow(page, "Matching draft");
  await follow(page, "Review and publish");
  await sees(page.locator("#violations"), /CS 101 L1 has \d+ students and a limit of 1/);
  await check(page);
  const unforced = { form: { base: "0" }, headers: { origin: rig.url } };
  assert.equal((await page.request.post(page.url(), unforced)).status(), 422);
  await page.getByLabel("Publish it with").check();
  await press(page, "Publish as version 1");
  await sees(page, "In force");
});

test("a session is renewed by either replica, is hidden from scripts, and ends", async () => {
  const page = await rig.signIn(BRIEF, "/terms/borda/week");
  const before = { ...rig.provider.counts };
  for (let turn = 0; turn < 3; turn++) {
    assert.equal((await page.request.get("/terms/borda/week", { maxRedirects: 0 })).status(), 200);
  }
  assert.deepEqual(rig.provider.counts, { ...before, refresh_token: before.refresh_token + 3 });
  const cookies = await page.context().cookies(rig.url);
  assert.deepEqual(cookies.map(({ name }) => name).sort(), ["aula-session-0", "aula-session-1"]);
  assert.equal(await page.evaluate(() => document.cookie), "");

  await press(page, "Sign out");
  await sees(page, "Sign out of your university account");
  assert.deepEqual(await page.context().cookies(rig.url), []);
  await page.goto("/");
  await sees(page, "Sign in with your university account");
  await check(page);
});

test("a form or a sign-in that began elsewhere is refused", async () => {
  const page = await rig.signIn("S1", "/terms/borda/ballot");
  const post = async (address, headers) =>
    (await page.request.post(address, { form: { withdraw: "", person: "0" }, headers })).status();
  for (const headers of [{}, { origin: "null" }, { origin: rig.services }]) {
    assert.equal(await post("/terms/borda/ballot", headers), 403);
  }
  await page.request.get("/terms/borda/ballot?withdraw");
  const policy = (await page.reload()).headers()["content-security-policy"];
  assert.match(policy, /^default-src 'none'; script-src 'self';/);
  await sees(page, "Your ballot was saved on");

  assert.equal(await post("/sign-in", { origin: rig.url }), 404, "the demo's shortcut is there");
  await page.request.get("/sign-in", { maxRedirects: 0 });
  await page.goto("/sign-in/done?code=1&state=2");
  await sees(page, "This sign-in began elsewhere");
});
