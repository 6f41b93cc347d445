/** Lets the pages of some origins call from a browser. No cookie is ever a credential, so none is allowed. */
import type { Guard } from "../guard.ts";
import type { Responder } from "./listener.ts";
import { peerOf } from "./peer.ts";

const exposed =
  "Callosum-Message-Id, ETag, Location, Retry-After, Preference-Applied, Accept-Ranges, Content-Range, Content-Disposition";

/** Adds CORS to a responder. */
export const withCors =
  (guard: Guard, respond: Responder): Responder =>
  async (request) => {
    const { origin, "access-control-request-headers": asked = "" } = request.headers;
    if (origin === undefined) return respond(request);

    const isAllowed = await guard.allowsOrigin(peerOf(request), origin).catch(() => false);
    const allowing = isAllowed && { "Access-Control-Allow-Origin": origin };
    if (request.method === "OPTIONS") {
      const preflight = isAllowed && {
        "Access-Control-Allow-Methods": "GET, POST, PUT, PATCH, DELETE",
        "Access-Control-Allow-Headers": asked,
        "Access-Control-Max-Age": "600",
      };
      return { status: 204, headers: { Vary: "Origin", ...allowing, ...preflight }, body: "" };
    }
    const response = await respond(request);
    const exposing = isAllowed && { "Access-Control-Expose-Headers": exposed };
    const Vary = [...new Set(["Origin", response.headers["Vary"] ?? "Origin"])].join(", ");
    return { ...response, headers: { ...response.headers, Vary, ...allowing, ...exposing } };
  };
