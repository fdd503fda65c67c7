// One term, from its upload to each person's week. Every step builds on those before it.

const assert = require("node:assert/strict");
const fs = require("node:fs");
const { after, before, test } = require("node:test");
const { DESKTOP, PHONE, check, follow, press, sees, settled } = require("./browser.cjs");
const { HOSTILE, Rig, edit } = require("./rig.cjs");

/** An id that needs escaping in every address. */
const ID = "2027/28 é";
const TERM = `/terms/${encodeURIComponent(ID)}`;

const rig = new Rig();
let registrar;
let student;
let instructor;

before(() => rig.start());
after(() => rig.stop());

const saveBar = (page) => page.locator("#save-bar");

async function search(page, text) {
  const answered = page.waitForResponse((response) => {
    const request = response.request();
    const fields = request.postData() ?? new URL(request.url()).search;
    return new URLSearchParams(fields).get("q") === text;
  });
  await page.getByRole("searchbox").fill(text);
  await answered;
  await settled(page);
}

test("the registrar sees an upload's errors in place, and then uploads the term", async () => {
  registrar = await rig.signIn("R1", "/upload", { viewport: DESKTOP });
  const folder = rig.term(ID);
  const upload = async () => {
    const files = fs.readdirSync(folder).map((name) => `${folder}/${name}`);
    await registrar.getByLabel("The term's files").setInputFiles(files);
    await press(registrar, "Check and upload");
  };
  edit(folder, "sections.csv", (text) => text.replace(",58,", ",lots,"));
  await upload();
  await sees(registrar, "Row 2, column limit");
  assert.equal(await registrar.locator("mark").textContent(), "lots");
  await sees(registrar, HOSTILE);
  await check(registrar);

  edit(folder, "sections.csv", (text) => text.replace(",lots,", ",58,"));
  await upload();
  await sees(registrar, "taken only while voting is open");
  await registrar.getByLabel("open voting at once").check();
  await upload();
  await sees(registrar, "is created, with 90 sections. The upload cast 400 ballots.");
  await upload();
  await sees(registrar, "Tick the box to replace it");
});

test("the registrar closes the window, and opens it until a local time", async () => {
  await follow(registrar, "Terms");
  await check(registrar);
  await follow(registrar, "Voting");
  await press(registrar, "Close voting now");
  await sees(registrar, "Voting is closed");
  await registrar.getByLabel("Closes").fill("2099-07-01T17:00");
  await press(registrar, "Open voting");
  await sees(registrar, "It closes on Wednesday 1 July at 17:00 IST");
  await sees(registrar.locator("#delta"), HOSTILE);
  await check(registrar);
});

test("a student picks courses and times on a phone, and sees an overlap at once", async () => {
  student = await rig.signIn("S-new", `${TERM}/ballot`, { viewport: PHONE, colorScheme: "dark" });
  await sees(student, "It closes on Wednesday 1 July");
  await sees(student, "You have not voted.");
  await check(student);
  for (const course of ["CS 101", "MATH 101"]) {
    await search(student, course.replace(" ", "").toLowerCase());
    await press(student, `Add ${course}`);
    await press(student, "Mon Wed Fri 10:00–10:50");
  }
  await sees(student.locator("#courses"), HOSTILE);
  await sees(student, "Overlaps CS 101");
  await sees(student, "Overlaps MATH 101");
  await check(student);

  await press(student, "Save ballot");
  await sees(saveBar(student), /Not saved: .*overlap/);
  await press(student, "Mon Wed Fri 11:00–11:50");
  assert.equal(await student.locator(".badge.bad").count(), 0);
});

test("neither a lost connection nor an ended sign-in loses the ballot", async () => {
  const context = student.context();
  await context.setOffline(true);
  await press(student, "Save ballot");
  await sees(student, "Aula cannot be reached");
  await context.setOffline(false);

  await context.clearCookies({ name: /aula/ });
  await press(student, "Save ballot");
  await sees(student, "Your sign-in has ended");
  await check(student);
  const [tab] = await Promise.all([context.waitForEvent("page"), follow(student, "Sign in again")]);
  await sees(tab, "You are signed in again");
  await tab.close();

  await press(student, "Save ballot");
  await student.reload();
  await sees(saveBar(student), "Your ballot was saved on");
  await sees(student.locator("#courses"), "Mon Wed Fri 11:00–11:50");
});

test("the registrar watches a ballot being withdrawn and cast again", async () => {
  await sees(registrar, "401 ballots cast");
  await press(student, "Withdraw");
  await sees(saveBar(student), "Your ballot is withdrawn");
  await sees(registrar, "400 ballots cast");
  await search(registrar, "cs101");
  const votes = () => registrar.locator("#delta tbody, #theta tbody").allTextContents();
  const without = await votes();
  await press(student, "Save ballot");
  await sees(registrar, "401 ballots cast");
  for (const [index, now] of (await votes()).entries()) assert.notEqual(now, without[index]);
});

test("one student cannot reach another's ballot", async () => {
  const other = await rig.signIn("S-other", `${TERM}/ballot?student=S-new`, { viewport: PHONE });
  await sees(other, "You have not voted.");
  await check(other);
  const form = {
    withdraw: "",
    student: "S-new",
    name: `terms/${encodeURIComponent(ID)}/ballots/S-new`,
  };
  await other.request.post(`${TERM}/ballot`, { form, headers: { origin: rig.url } });
  for (const address of ["ballot/S-new", "ballots/S-new", "ballots%2FS-new/ballot"]) {
    assert.equal((await other.goto(`${TERM}/${address}`)).status(), 404, address);
  }
  await check(other);
  await student.reload();
  await sees(saveBar(student), "Your ballot was saved on");
  await other.context().close();
});

test("an instructor ranks times with a tie, and marks when they cannot teach", async () => {
  instructor = await rig.signIn("P0001", `${TERM}/ranking`, { viewport: DESKTOP });
  await sees(instructor, "Set by the registrar");
  await press(instructor, "Clear these ranks");
  await press(instructor, "Mon Wed Fri 08:00");
  await instructor.getByLabel("2nd").check();
  await press(instructor, "Mon Wed Fri 09:00");
  await press(instructor, "Mon Wed Fri 10:00");
  await instructor.getByLabel("Cannot teach", { exact: true }).check();
  await press(instructor, "Mon Wed Fri 16:00");
  await instructor.getByLabel("Fri", { exact: true }).check();
  await instructor.getByLabel("Until").fill("08:30");
  await press(instructor, "Add hours");
  await sees(saveBar(instructor), "a start that is before the end");
  await instructor.getByLabel("From").fill("08:00");
  await press(instructor, "Add hours");
  await press(instructor, "Save times");

  await instructor.reload();
  await sees(saveBar(instructor), "Your times were saved on");
  const marked = instructor.locator(".picker").getByRole("button", { name: /^Mon Wed Fri.*,/ });
  assert.deepEqual(await marked.locator(".unseen").allTextContents(), [
    "Mon Wed Fri 08:00–08:50, 1st, cannot teach",
    "Mon Wed Fri 09:00–09:50, 2nd",
    "Mon Wed Fri 10:00–10:50, 2nd",
    "Mon Wed Fri 16:00–16:50, cannot teach",
  ]);
  await check(instructor);
  await follow(instructor, "My sections");
  await sees(instructor, "The timetable is not out yet");
});

test("a change that comes after the close is refused, and stays on the page", async () => {
  await press(student, "Remove MATH 101");
  await press(registrar, "Close voting now");
  await sees(registrar, "Voting is closed");
  await press(student, "Save ballot");
  await sees(saveBar(student), "Not saved: voting has closed");
  await sees(student.locator("#courses"), "Mon Wed Fri 10:00–10:50");
  await student.reload();
  assert.deepEqual(student.faults.splice(0), ["beforeunload"]);
  await sees(student.locator("#courses"), "MATH 101");
});

test("the registrar watches two solves, and compares stable with balanced", async () => {
  await follow(registrar, "Drafts");
  await sees(registrar, "No drafts yet");
  await registrar.getByLabel("Both").check();
  await registrar.getByLabel("Seconds to search").fill("600");
  await press(registrar, "Start solving");
  for (const finished of [0, 1]) {
    await press(registrar.locator("section", { hasText: "Searching" }), "Stop");
    await registrar.getByRole("link", { name: "Open the draft" }).nth(finished).waitFor();
  }
  assert.equal(await registrar.getByRole("img", { name: "The cost went from" }).count(), 2);
  await sees(registrar, "Compare the two");
  await check(registrar);

  await follow(registrar, "Compare the two");
  const heads = registrar.locator(".figures thead");
  await sees(heads, "Balanced draft");
  await sees(heads, "Stable draft");
  await sees(registrar, "sections changed");
  await check(registrar);
});

test("the registrar browses a draft, and publishes it", async () => {
  await follow(registrar, "Drafts");
  await check(registrar);
  await follow(registrar, "Balanced draft");
  await sees(registrar, "1–30 of 90");
  await press(registrar, "Next");
  await sees(registrar, "31–60 of 90");
  const draft = registrar.url();
  const groups = {
    Rooms: "Central 101",
    Instructors: "P0001",
    Campuses: "Central",
    Courses: "CS 101",
  };
  for (const [tab, name] of Object.entries(groups)) {
    await registrar.goto(draft);
    await follow(registrar, tab);
    await follow(registrar, name);
    await registrar.getByRole("heading", { level: 1, name }).waitFor();
    if (tab.startsWith("C")) await check(registrar);
  }
  await sees(registrar.locator("h1"), HOSTILE);

  await registrar.goto(draft);
  const [file] = await Promise.all([
    registrar.waitForEvent("download"),
    follow(registrar, "Download"),
  ]);
  assert.equal(fs.readFileSync(await file.path(), "latin1").slice(0, 2), "PK");
  await follow(registrar, "Review and publish");
  await press(registrar, "Publish as version 1");
  await sees(registrar, "In force");
});

test("the registrar moves a student's section, reviews that, and publishes again", async () => {
  await follow(student, "My week");
  const section = await student
    .locator("tbody th", { hasText: "CS 101 L" })
    .evaluate((cell) => cell.firstChild.data);
  await follow(registrar, "Version 1");
  await search(registrar, section);
  await follow(registrar, section);
  await sees(registrar.locator("h1"), HOSTILE);
  await check(registrar);
  await press(registrar, "Pin it where it is");
  await sees(registrar, "Unpin");
  await press(registrar, "Unpin");
  await sees(registrar, "Pin it where it is");

  const now = await registrar.locator("p.lead").textContent();
  const times = await registrar.locator("[name=time] option").allTextContents();
  const move = registrar.getByRole("button", { name: /Move here|Make these moves/ }).first();
  for (const label of times.filter((time) => !now.startsWith(time))) {
    await registrar.getByLabel("Another time").selectOption({ label });
    await press(registrar, "Price the move");
    await registrar.getByRole("heading", { name: label }).waitFor();
    await sees(registrar, "The time that you asked about");
    if (await move.isVisible()) break;
  }
  await move.click();
  await sees(registrar, "Moved and pinned");
  await follow(registrar, "Edited draft");
  await follow(registrar, "Review and publish");
  await sees(registrar.locator("#changes"), section);
  await check(registrar);
  await press(registrar, "Publish as version 2");
  await sees(registrar.getByRole("row", { name: "Version 2" }), "In force");
});

test("the student sees their week, what changed, and their calendar", async () => {
  await student.reload();
  await sees(student, "What changed since version 1");
  await sees(student.locator("#changes"), HOSTILE);
  await sees(student.locator(".week"), "MATH 101");
  await press(student, "Show my calendar link");
  await check(student);
  const link = await student.getByLabel("Your link").inputValue();
  assert.match(await (await fetch(link)).text(), /BEGIN:VEVENT.*MATH 101/s);
  await press(student, "Replace the link");
  assert.equal((await fetch(link)).status, 404);
  assert.equal((await fetch(await student.getByLabel("Your link").inputValue())).status, 200);

  await student.emulateMedia({ media: "print" });
  const shown = [".week", ".masthead", "#calendar"].map((part) =>
    student.locator(part).isVisible(),
  );
  assert.deepEqual(await Promise.all(shown), [true, false, false]);
});

test("the instructor sees their sections, and why one is where it is", async () => {
  await instructor.emulateMedia({ colorScheme: "dark" });
  await instructor.reload();
  await sees(instructor, HOSTILE);
  await check(instructor);
  await follow(instructor.locator(".week"), "CS 101 L1");
  await sees(instructor, "Why not another time?");
  // The registrar's move may have pinned it, and a pin is the first reason given.
  const firstChoice = instructor.locator(".rows > li", { hasText: "Mon Wed Fri 08:00" });
  await sees(firstChoice, /Barred: (P0001 is unavailable then|.*pinned)/);
  await sees(instructor.locator("h1"), HOSTILE);
  await check(instructor);
});

test("what the registrar's visits have cached is shown to nobody else", async () => {
  const pick = `pick=${encodeURIComponent(`terms/${ID.replace("/", "%2F")}/versions/`)}`;
  const pages = ["votes", "drafts", "drafts/latest", "versions", "versions/1", "versions/1/review"];
  for (const address of [...pages, `compare?${pick}1&${pick}2`]) {
    // Twice, for both replicas.
    for (const page of [registrar, registrar, student, student, instructor]) {
      const status = (await page.request.get(`${TERM}/${address}`)).status();
      assert.equal(status, page === registrar ? 200 : 403, address);
    }
  }
  assert.equal(
    (await instructor.request.get(`${TERM}/teaching/why?section=MATH 101 L1`)).status(),
    403,
  );
  assert.equal(
    (await student.request.post("/upload", { headers: { origin: rig.url } })).status(),
    403,
  );
});
