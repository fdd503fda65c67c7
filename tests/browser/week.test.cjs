// A term with hours, alternates, a lab and an arranged section.

const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { after, before, test } = require("node:test");
const { DESKTOP, PHONE, check, follow, press, sees } = require("./browser.cjs");
const { ROOT, Rig, edit } = require("./rig.cjs");

const rig = new Rig();
let registrar;

before(() => rig.start());
after(() => rig.stop());

test("the registrar uploads the term, and sees who is busy", async () => {
  registrar = await rig.signIn("R1", "/upload", { viewport: DESKTOP });
  const folder = path.join(rig.folder, "week");
  fs.cpSync(path.join(ROOT, "tests/services/week/term"), folder, { recursive: true });
  // The provider takes an id that begins with S for a student's.
  for (const name of ["ballots.csv", "busy.csv", "students.csv"]) {
    edit(folder, name, (text) => text.replace(/^(ann|bo),/gm, "S-$1,"));
  }
  const files = fs.readdirSync(folder).map((name) => path.join(folder, name));
  await registrar.getByLabel("The term's files").setInputFiles(files);
  await registrar.getByLabel("open voting at once").check();
  await press(registrar, "Check and upload");
  await sees(registrar, "is created, with 5 sections");

  await registrar.goto("/terms/t/votes");
  await sees(registrar, "8 ballots cast");
  const cells = await registrar.locator("#busy tbody tr").first().locator("td").allTextContents();
  assert.deepEqual(cells, ["5", " (4)", "1", " (1)"]);
  await check(registrar);
});

test("a vote for a lab keeps the lecture's, and all that the page does not edit", async () => {
  const ann = await rig.signIn("S-ann", "/terms/t/ballot", { viewport: PHONE });
  await sees(ann, "I would take C in place of B.");
  await press(ann, "Choose times for A");
  await press(ann, "Thu 14:00–15:50");
  await press(ann, "Save ballot");
  await sees(ann, "Your ballot was saved on");
  await sees(ann, "I must have A.");
  await check(ann);

  const pulled = path.join(rig.folder, "pulled");
  await rig.aula("pull", "t", "--out", pulled);
  const rows = (name) => {
    const lines = fs.readFileSync(path.join(pulled, name), "utf8").split(/\r?\n/);
    return lines.filter((line) => line.startsWith("S-ann,")).sort();
  };
  assert.deepEqual(rows("ballots.csv"), [
    "S-ann,A,10,2,yes,",
    "S-ann,A,9,1,yes,",
    "S-ann,A,L2,1,yes,",
    "S-ann,B,10,1,,",
    "S-ann,C,,,,B",
  ]);
  assert.deepEqual(rows("busy.csv"), ["S-ann,MW,11:07,12:00,,", "S-ann,R,13:00,17:00,1-7,yes"]);
});

test("an arranged section is never shown as lacking a time", async () => {
  await rig.aula("solve", "t", "--iterations", "20000", "--threads", "1");
  await rig.aula("publish", "t");
  const bo = await rig.signIn("S-bo", "/terms/t/week", { viewport: PHONE });
  await registrar.goto("/terms/t/versions/1");
  for (const page of [bo, registrar]) {
    await sees(page, "By arrangement");
    assert.equal(await page.getByText(/No time yet|could not be placed/).count(), 0);
    await check(page);
  }
  await follow(registrar, /^D$/);
  await sees(registrar, "By arrangement, with no time or room");
  await check(registrar);
});

test("a student reads why they have their week", async () => {
  const ann = await rig.signIn("S-ann", "/terms/t/week", { viewport: PHONE });
  await follow(ann, "Why this week?");
  await sees(ann, "S-ann asked for 2 courses, and has 2.");
  await sees(ann, "A (required): you have a seat.");
  await check(ann);
});
