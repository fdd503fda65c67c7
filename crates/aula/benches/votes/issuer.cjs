// Signs students' RS256 access tokens, and serves their key as an OpenID Connect provider does. The
// tests' real provider takes milliseconds for each, and the benchmark needs tens of thousands.
//
// It prints its URL, and then a token for each of its arguments. It ends when standard input closes.

const crypto = require("node:crypto");
const http = require("node:http");

const { publicKey, privateKey } = crypto.generateKeyPairSync("rsa", { modulusLength: 2048 });
const kid = crypto.randomUUID();
const encode = (part) => Buffer.from(JSON.stringify(part)).toString("base64url");

function token(iss, sub) {
  const iat = Math.floor(Date.now() / 1000);
  const claims = { iss, sub, aud: "aula", iat, exp: iat + 3600, jti: crypto.randomUUID() };
  const payload = { ...claims, client_id: "portal", roles: ["student"] };
  const signed = `${encode({ alg: "RS256", typ: "at+jwt", kid })}.${encode(payload)}`;
  return `${signed}.${crypto.sign("sha256", Buffer.from(signed), privateKey).toString("base64url")}`;
}

const server = http.createServer().listen(0, "127.0.0.1", () => {
  const issuer = `http://127.0.0.1:${server.address().port}`;
  const keys = [{ ...publicKey.export({ format: "jwk" }), kid }];
  // One document serves for discovery and as the key set.
  server.on("request", (_, response) => {
    response.end(JSON.stringify({ issuer, jwks_uri: `${issuer}/keys`, keys }));
  });
  console.log([issuer, ...process.argv.slice(2).map((sub) => token(issuer, sub))].join("\n"));
});
process.stdin.on("end", () => process.exit()).resume();
