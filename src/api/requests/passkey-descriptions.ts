// Apart from the other requests about passkeys, because the app's worker serves this one and loads none of those.
import { accountOf, keePassPasskey, readPasskey } from "../../kinds/passkey.ts";
import { mayHoldPasskey } from "../../kinds/passkey-names.ts";
import { findOne } from "../../vault/entries/lookup.ts";
import { entryOf } from "../../vault/entries/view.ts";
import { request } from "../request.ts";

export const requests = {
  /** What may be shown of an entry's passkeys, each with the id of the field that holds its key. */
  describePasskeys: request({
    takes: (s) => s.entryRef,
    run(session, ref) {
      const { entry } = session.read(ref, (collections) => findOne(collections, ref));
      const { fields } = entryOf(entry.id, entry.state, false);
      return fields.filter(mayHoldPasskey).flatMap((field) => {
        const passkey = field.name === "passkey" ? readPasskey(field) : keePassPasskey(fields)?.passkey;
        return passkey
          ? { field: field.id, rpId: passkey.rpId, username: accountOf(passkey), created: passkey.created }
          : [];
      });
    },
  }),
};
