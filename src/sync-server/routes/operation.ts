import type { Context } from "hono";
import * as v from "valibot";
import { HttpError } from "../../http/error.ts";
import { anyone, bearerToken, type Route, route } from "../../http/route.ts";
import { callerAddress, isLoopback } from "../caller.ts";
import type { Services } from "../services.ts";
import { digest } from "../tokens.ts";

const PROMETHEUS_TEXT = "text/plain; version=0.0.4";

export function operationRoutes({ database, metrics, settings }: Services): Route[] {
  const { metricsToken, behindProxy } = settings;

  function admitOperator(context: Context): void {
    const allowed = metricsToken
      ? digest("metrics", bearerToken(context) ?? "") === digest("metrics", metricsToken)
      : // Through a proxy on this machine, everyone would seem to be local.
        !behindProxy && !context.req.header("x-forwarded-for") && isLoopback(callerAddress(context));
    if (!allowed) throw new HttpError(403, "forbidden", "the metrics need the operator's token");
  }

  return [
    route(
      {
        name: "health",
        group: "Operation",
        method: "GET",
        path: "/health",
        summary: "Check that this instance can serve",
        guard: anyone,
        response: v.object({ status: v.literal("ok") }),
        refusals: { 503: "The database does not answer." },
      },
      async () => {
        await database.query("SELECT 1").catch(() => {
          throw new HttpError(503, "unavailable", "the database does not answer");
        });
        return { status: "ok" as const };
      },
    ),
    route(
      {
        name: "metrics",
        group: "Operation",
        method: "GET",
        path: "/metrics",
        summary: "Read this instance's metrics",
        description: "Needs the operator's token as a bearer token. Where none is set, only local callers are served.",
        guard: { admit: admitOperator },
        response: { mediaType: PROMETHEUS_TEXT },
        refusals: { 403: "The caller is not the operator." },
      },
      () => new Response(metrics.render(), { headers: { "content-type": PROMETHEUS_TEXT } }),
    ),
  ];
}
