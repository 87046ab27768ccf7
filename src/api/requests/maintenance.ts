// Automatic backups and rotation.
import { request } from "../request.ts";
import { requests as keys } from "./keys.ts";

export const requests = {
  dueMaintenance: request({ run: async ({ host }) => (await host.dueMaintenance?.()) ?? [] }),

  /** Does the tasks named, else those that are due, and returns what it did as sentences. Cheap when none is due. */
  maintain: request({
    takes: (s) => ({ tasks: s.optional(s.array(s.picklist(["rotation", "backup", "old-backups"]))) }),
    changes: true,
    async run(session, params, onProgress) {
      const tasks = params.tasks ?? (await session.host.dueMaintenance?.()) ?? [];
      const done: string[] = [];
      if (tasks.includes("rotation")) {
        await keys.rotate.run(session, {}, onProgress);
        done.push("Replaced the vault key.");
      }
      // Also after a rotation: a repair needs a backup that holds the present keyring.
      if (tasks.length > 0) done.push(...((await session.host.backUp?.(onProgress)) ?? []));
      return done;
    },
  }),
};
