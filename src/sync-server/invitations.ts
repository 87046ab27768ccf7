import { HttpError } from "../http/error.ts";
import type { Queries } from "./database.ts";
import { DAY } from "./settings.ts";
import { digest, newToken } from "./tokens.ts";

/** Returns a code that admits one registration. Only its hash is kept. */
export async function createInvitation({ query }: Queries, days: number): Promise<string> {
  const code = newToken().slice(0, 32);
  await query("INSERT INTO invitations VALUES (?, ?)", digest("invitation", code), Date.now() + days * DAY);
  return code;
}

export async function requireInvitation({ query }: Queries, action: "check" | "spend", code = ""): Promise<void> {
  if (!code) throw new HttpError(403, "invitation-needed", "registration needs an invitation");
  const valid = "FROM invitations WHERE code_hash = ? AND expires > ?";
  const sql = action === "spend" ? `DELETE ${valid} RETURNING expires` : `SELECT expires ${valid}`;
  const found = await query(sql, digest("invitation", code), Date.now());
  if (found.length === 0) throw new HttpError(403, "invitation-needed", "the invitation is unknown, used or expired");
}
