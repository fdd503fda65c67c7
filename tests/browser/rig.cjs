// A deployment on loopback: the services, two replicas of the pages behind an ingress that takes
// turns between them, and a provider.

const { execFile, spawn } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const http = require("node:http");
const os = require("node:os");
const path = require("node:path");
const readline = require("node:readline");
const { promisify } = require("node:util");
const { launch, newPage } = require("./browser.cjs");
const { CLIENT, provider } = require("./provider.cjs");

const ROOT = path.join(__dirname, "../..");
const { AULA_BINARY, CARGO_TARGET_DIR = "target" } = process.env;
const AULA = path.resolve(ROOT, AULA_BINARY ?? `${CARGO_TARGET_DIR}/debug/aula`);

/** The title of `CS 101`. */
const HOSTILE = "<script>alert(1)</script>";

class Rig {
  folder = fs.mkdtempSync(path.join(os.tmpdir(), "aula-browser-"));
  #endings = [() => fs.rmSync(this.folder, { recursive: true })];

  async start() {
    const [login, ingress] = [await this.#listen("localhost"), await this.#listen("127.0.0.1")];
    this.url = ingress.url;
    this.provider = provider(login.url, this.url);
    login.server.on("request", this.provider.handle);

    const trust = ["--oidc-issuer", login.url, "--oidc-audience", "aula"];
    this.services = await this.#serve("services", trust);
    const flags = ["--role", "web", "--web-url", this.url, "--oidc-client-id", CLIENT.client_id];
    for (const service of ["intake", "aggregator", "matcher", "publisher"]) {
      flags.push(`--${service}-url`, this.services);
    }
    const replica = () => this.#serve("pages", [...trust, ...flags]);
    const replicas = await Promise.all([replica(), replica()]);

    let turn = 0;
    ingress.server.on("request", (request, response) => {
      const { url, method, headers } = request;
      const to = url.startsWith("/calendars/") ? this.services : replicas[turn++ % 2];
      const onward = http.request(to + url, { method, headers, agent: false }, (answer) => {
        answer.pipe(response.writeHead(answer.statusCode, answer.headers));
      });
      request.pipe(onward.on("error", () => response.destroy()));
    });
    this.browser = await launch();
    this.#endings.push(() => this.browser.close());
  }

  async stop() {
    for (const end of this.#endings.reverse()) await end();
  }

  /** Starts `aula serve`, and gives its URL. */
  async #serve(data, flags) {
    const args = ["serve", "--data", path.join(this.folder, data), "--listen", "127.0.0.1:0"];
    const env = {
      ...process.env,
      AULA_LOG: "error",
      AULA_OIDC_CLIENT_SECRET: CLIENT.client_secret,
    };
    const child = spawn(AULA, [...args, ...flags], { env, stdio: ["ignore", "pipe", "inherit"] });
    const exit = once(child, "exit");
    this.#endings.push(() => child.kill() && exit);
    for await (const line of readline.createInterface(child.stdout)) return line.split(" ").pop();
    throw new Error(`aula serve ended with the status ${await exit}`);
  }

  /** Runs a command on the services, as their administrator. */
  async aula(...args) {
    const token = fs.readFileSync(path.join(this.folder, "services/admin-token"), "utf8");
    const options = { env: { ...process.env, AULA_TOKEN: token } };
    return (await promisify(execFile)(AULA, [...args, "--server", this.services], options)).stdout;
  }

  /** A copy of the example term under another id, as a folder. It seats every request. */
  term(id, rule = "relative") {
    const folder = path.join(this.folder, "terms", id);
    fs.cpSync(path.join(ROOT, "examples/terms/riverside"), folder, { recursive: true });
    for (const name of ["busy.csv", "students.csv"]) fs.rmSync(path.join(folder, name));
    edit(folder, "term.toml", (text) =>
      text
        .replace('"riverside"', `"${id}"`)
        .replace('"relative"', `"${rule}"`)
        .replace('"week"', '"clashes"'),
    );
    edit(folder, "sections.csv", (text) => text.replaceAll("Introduction to Programming", HOSTILE));
    return folder;
  }

  /** A browser that has asked for `address`, and signed in on the way. */
  async signIn(id, address, options) {
    const page = await newPage(this.browser, { baseURL: this.url, ...options });
    await page.goto(address);
    await page.locator("[name=id]").fill(id);
    await page.getByRole("button").click();
    await page.getByRole("button", { name: "Sign out" }).waitFor();
    return page;
  }

  async #listen(name) {
    const server = http.createServer();
    await once(server.listen(0, "127.0.0.1"), "listening");
    this.#endings.push(() => server.close().closeAllConnections());
    return { server, url: `http://${name}:${server.address().port}` };
  }
}

function edit(folder, file, change) {
  const name = path.join(folder, file);
  fs.writeFileSync(name, change(fs.readFileSync(name, "utf8")));
}

module.exports = { AULA, HOSTILE, ROOT, Rig, edit };
