// A real OpenID Connect provider that people sign in to. It requires PKCE and the client's secret,
// and takes each refresh token only once. Anyone's role follows from the first letter of their id.

const crypto = require("node:crypto");
const { text } = require("node:stream/consumers");

console.info = console.warn = () => {};
const { Provider } = require("oidc-provider");

const CLIENT = { client_id: "pages", client_secret: "a secret: with +/=%" };
const RESOURCE = "urn:aula";
const ROLES = { S: "student", P: "instructor", R: "registrar" };

/** This student's tokens are due for renewal as soon as they are issued. */
const BRIEF = "S-brief";

/** Enough to make a session too large for one cookie. */
const GROUPS = Array.from({ length: 70 }, () => crypto.randomUUID());

/** `counts` says how often each kind of grant has been used. */
function provider(issuer, pages) {
  const key = crypto.generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey;
  const api = { audience: "aula", scope: "api", accessTokenFormat: "jwt" };
  const oidc = new Provider(issuer, {
    clients: [
      {
        ...CLIENT,
        grant_types: ["authorization_code", "refresh_token"],
        redirect_uris: [`${pages}/sign-in/done`],
      },
    ],
    extraTokenClaims: (_, { accountId }) => ({ roles: [ROLES[accountId[0]], ...GROUPS] }),
    features: {
      devInteractions: { enabled: false },
      resourceIndicators: {
        defaultResource: () => RESOURCE,
        getResourceServerInfo: () => api,
        useGrantedResource: () => true,
      },
    },
    findAccount: (_, accountId) => ({ accountId, claims: () => ({ sub: accountId }) }),
    issueRefreshToken: () => true,
    jwks: { keys: [key.export({ format: "jwk" })] },
    pkce: { required: () => true },
    renderError: (context, error) => {
      context.body = JSON.stringify(error);
    },
    rotateRefreshToken: true,
    ttl: { AccessToken: 3600 },
  });
  oidc.use(async (context, next) => {
    await next();
    const isBrief = context.oidc?.entities.Account?.accountId === BRIEF;
    if (isBrief && context.body?.expires_in) context.body.expires_in = 0;
  });
  const counts = { authorization_code: 0, refresh_token: 0 };
  oidc.on("grant.success", (context) => counts[context.oidc.params.grant_type]++);

  async function signIn(request, response) {
    if (request.method === "GET") {
      response.setHeader("content-type", "text/html");
      return response.end('<form method="post"><input name="id"><button>Sign in</button></form>');
    }
    const accountId = new URLSearchParams(await text(request)).get("id");
    const grant = new oidc.Grant({ accountId, clientId: CLIENT.client_id });
    grant.addOIDCScope("openid");
    grant.addResourceScope(RESOURCE, api.scope);
    const result = { login: { accountId }, consent: { grantId: await grant.save() } };
    return oidc.interactionFinished(request, response, result);
  }
  const rest = oidc.callback();
  const handle = (request, response) =>
    (request.url.startsWith("/interaction/") ? signIn : rest)(request, response);
  return { handle, counts };
}

module.exports = { BRIEF, CLIENT, provider };
