// What KeePassXC-Browser needs beyond the requests of Coffer's own extension.
import { otpCode, readOtp } from "../../passwords/otp.ts";
import { codeField, matchesFor, textIn } from "../../sites/logins.ts";
import { Page } from "../../sites/page.ts";
import type { Entry } from "../../vault/entry.ts";
import { hasCode } from "../../vault/errors.ts";
import { frame, limiter } from "../frames.ts";
import { request } from "../request.ts";

/** That extension asks for codes as a page loads, which would use up one that is based on a counter. */
function timedCode(entry: Entry): string | undefined {
  const stored = codeField(entry)?.value;
  try {
    const source = stored ? readOtp(stored) : undefined;
    return source && source.kind !== "hotp" ? otpCode(source, Date.now()) : undefined;
  } catch (error) {
    // A code that cannot be read must not withhold the password.
    if (hasCode(error, "invalid")) return undefined;
    throw error;
  }
}

export const requests = {
  /** The values of those `entries` that fit the frame with no warning. It is one request, so a guard asks once. */
  releaseLogins: request({
    takes: (s) => ({ frame: frame(s), entries: s.array(s.string()) }),
    exposes: "reveal",
    run(session, params) {
      const page = new Page(params.frame);
      return session.vault
        .read((contents) => matchesFor(contents, page, limiter(session)))
        .filter(({ entry, fit }) => params.entries.includes(entry.id) && !fit.isInsecure && page.warnings.length === 0)
        .map(({ entry }) => ({
          id: entry.id,
          title: entry.title,
          folder: entry.folder,
          username: textIn(entry, "username"),
          password: textIn(entry, "password"),
          code: timedCode(entry),
          isExpired: Date.parse(entry.expires ?? "") < Date.now(),
        }));
    },
  }),
};
