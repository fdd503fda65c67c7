// `just bench-pages`: times each page of a simulated term of 14,000 sections, beside the same page
// of the example's 90. A time runs from the request to the last byte, through the rig's ingress.

const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const path = require("node:path");
const { setTimeout: sleep } = require("node:timers/promises");
const { AULA, ROOT, Rig } = require("./rig.cjs");

const SIZE = ["--students", "100000", "--sections", "14000", "--rooms", "860", "--campuses", "3"];
const [STUDENT, INSTRUCTOR, REGISTRAR] = ["S0000001", "P0001", "R0001"];
const REPEATS = 20;

/** Keeps one visitor within the calls that a person may make in a second. */
const PAUSE_MS = 100;

/** Gives the term's id, once it has two versions. */
async function publish(rig, folder) {
  const aula = async (...args) => JSON.parse(await rig.aula(...args, "--json"));
  const { term } = await aula("push", folder);
  for (const seed of ["1", "2"]) {
    await aula("solve", term, "--iterations", "100000", "--seed", seed);
    await aula("publish", term);
  }
  return term;
}

/** Each page's name, visitor and address, and the form if it is posted. */
function pages(term) {
  const version = (number) => `pick=${encodeURIComponent(`terms/${term}/versions/${number}`)}`;
  return [
    ["A ballot", STUDENT, "ballot"],
    ["Searching the catalogue", STUDENT, "ballot", { q: "10" }],
    ["A student's week", STUDENT, "week"],
    ["A ranking", INSTRUCTOR, "ranking"],
    ["An instructor's sections", INSTRUCTOR, "teaching"],
    ["Why a section is there", INSTRUCTOR, "teaching/why?section=CS 101 L1"],
    ["The live votes", REGISTRAR, "votes"],
    ["Searching the votes", REGISTRAR, "votes?q=10"],
    ["A draft", REGISTRAR, "drafts/latest"],
    ["Searching its sections", REGISTRAR, "drafts/latest?q=10&page=2"],
    ["Its rooms", REGISTRAR, "drafts/latest?by=room"],
    ["A campus", REGISTRAR, "drafts/latest?by=campus&of=Central"],
    ["A section", REGISTRAR, "drafts/latest/section?section=CS 101 L1"],
    ["Two versions compared", REGISTRAR, `compare?${version(1)}&${version(2)}`],
  ];
}

/** In milliseconds: the first visit, and the median and the slowest of the later ones. */
async function time(rig, cookie, address, form) {
  const post = form && { method: "POST", body: new URLSearchParams(form) };
  const times = [];
  // Each of the two replicas has a first visit.
  for (let turn = 0; turn < 2 + REPEATS; turn++) {
    await sleep(PAUSE_MS);
    const started = performance.now();
    const answer = await fetch(rig.url + address, {
      ...post,
      headers: { cookie, origin: rig.url },
    });
    await answer.text();
    times.push(performance.now() - started);
    assert.equal(answer.status, 200, address);
  }
  const later = times.slice(2).sort((one, other) => one - other);
  return [times[0], later[REPEATS / 2], later.at(-1)].map(Math.round);
}

async function main(rig) {
  await rig.start();
  const folder = path.join(rig.folder, "large");
  execFileSync(AULA, ["generate", "--out", folder, ...SIZE]);
  const large = await publish(rig, folder);
  const small = await publish(rig, path.join(ROOT, "examples/terms/riverside"));

  const cookies = {};
  for (const id of [STUDENT, INSTRUCTOR, REGISTRAR]) {
    const context = (await rig.signIn(id, "/sign-in")).context();
    cookies[id] = (await context.cookies(rig.url)).map((it) => `${it.name}=${it.value}`).join("; ");
    await context.close();
  }
  console.log("| Page | First visit | Median | Slowest | Median at 90 sections |");
  console.log("|---|--:|--:|--:|--:|");
  for (const [index, [name]] of pages(large).entries()) {
    const visit = (term) => {
      const [, id, address, form] = pages(term)[index];
      return time(rig, cookies[id], `/terms/${term}/${address}`, form);
    };
    console.log(`| ${[name, ...(await visit(large)), (await visit(small))[1]].join(" | ")} |`);
  }
}

const rig = new Rig();
main(rig).finally(() => rig.stop());
