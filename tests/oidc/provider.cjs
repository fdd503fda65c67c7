// A real OpenID Connect provider on a free loopback port, for the tests to steer.
//
// It prints its URL, and then answers each line of JSON on standard input with one line:
//   {"alg": "RS256", "claims": {...}}  a token from its token endpoint, with these claims over its
//                                      own; null removes a claim
//   {"rotate": true}                   replaces all of its keys
// Given a certificate and a key, it serves TLS. It ends when standard input closes.

const crypto = require("node:crypto");
const { once } = require("node:events");
const fs = require("node:fs");
const http = require("node:http");
const https = require("node:https");
const readline = require("node:readline");

// Standard output is for the answers.
console.info = console.warn = () => {};
const { Provider } = require("oidc-provider");

const AUDIENCE = "aula";
const CLIENT = { client_id: "tests", client_secret: crypto.randomUUID() };
const KEY_KINDS = [
  ["rsa", { modulusLength: 2048 }],
  ["ec", { namedCurve: "P-256" }],
  ["ec", { namedCurve: "P-384" }],
  ["ed25519", {}],
];

let order;

function withNewKeys(issuer) {
  const keys = KEY_KINDS.map(([kind, options]) => ({
    ...crypto.generateKeyPairSync(kind, options).privateKey.export({ format: "jwk" }),
    kid: crypto.randomUUID(),
  }));
  // The shared secret is the public RSA key, under that key's id, as a forger would choose.
  const shared = { key: Buffer.from(keys[0].n, "base64url"), kid: keys[0].kid };
  const getResourceServerInfo = () => ({
    audience: AUDIENCE,
    scope: "",
    accessTokenFormat: "jwt",
    jwt: { sign: { alg: order.alg, ...(order.alg.startsWith("HS") && shared) } },
  });
  const jwt = (_context, _token, token) => {
    const claims = Object.entries({ ...token.payload, ...order.claims });
    token.payload = Object.fromEntries(claims.filter(([, value]) => value !== null));
  };
  return new Provider(issuer, {
    clients: [
      { ...CLIENT, grant_types: ["client_credentials"], redirect_uris: [], response_types: [] },
    ],
    features: {
      clientCredentials: { enabled: true },
      resourceIndicators: { defaultResource: () => "urn:aula", getResourceServerInfo },
    },
    formats: { customizers: { jwt } },
    jwks: { keys },
    ttl: { ClientCredentials: 3600 },
  }).callback();
}

async function issue(issuer) {
  const response = await fetch(`${issuer}/token`, {
    method: "POST",
    headers: { authorization: `Basic ${btoa(`${CLIENT.client_id}:${CLIENT.client_secret}`)}` },
    body: new URLSearchParams({ grant_type: "client_credentials" }),
  });
  if (!response.ok) throw new Error(await response.text());
  return (await response.json()).access_token;
}

async function main() {
  const [cert, key] = process.argv.slice(2).map((path) => fs.readFileSync(path));
  const server = cert ? https.createServer({ cert, key }) : http.createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const issuer = `${cert ? "https" : "http"}://localhost:${server.address().port}`;
  let provider = withNewKeys(issuer);
  server.on("request", (request, response) => provider(request, response));
  console.log(issuer);

  for await (const line of readline.createInterface({ input: process.stdin })) {
    order = JSON.parse(line);
    if (order.rotate) provider = withNewKeys(issuer);
    console.log(order.rotate ? "rotated" : await issue(issuer));
  }
  process.exit();
}

main();
