// A private key holder in the process of its one caller: a shell that was given its passphrase, or any with no agent.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { clearCopies } from "../host/clipboard/copies.ts";
import type { Places } from "../host/paths.ts";
import { unlessSystemError } from "../host/system/private-file.ts";
import { Channel } from "./channel.ts";
import { HolderClient } from "./client.ts";
import { Connection } from "./connection.ts";
import { shellsFolder } from "./folder.ts";
import { KeyHolder } from "./key-holder.ts";
import { Links } from "./links.ts";
import { listen } from "./listen.ts";

export interface InProcessHolder {
  keyHolder: KeyHolder;
  connect(): Promise<HolderClient | undefined>;
  /** Wipes the keys because the caller is done. That is no lock, so the clipboard keeps its time. */
  end(): void;
}

export async function startInProcess(places: Places, onLock: () => void): Promise<InProcessHolder> {
  let ending = false;
  const keyHolder = new KeyHolder({
    onLock(file) {
      if (ending) return;
      clearCopies(places, file);
      onLock();
    },
  });
  const near: Links = new Links((packet) => queueMicrotask(() => far.receive(packet)));
  const far = new Links(
    (packet) => queueMicrotask(() => near.receive(packet)),
    (link) => void new Connection(new Channel(link), keyHolder).serve().then(link.destroy, link.destroy),
  );
  // Other processes may only lock. A read-only home does without that.
  const folder = join(shellsFolder(places), String(process.pid));
  const admit = (channel: Channel) => new Connection(channel, keyHolder, "outsider").serve();
  const listener = await listen(folder, admit).catch(() => undefined);
  return {
    keyHolder,
    connect: () => HolderClient.over(new Channel(near.open())),
    end() {
      ending = true;
      keyHolder.lock("closed");
      listener?.close();
      unlessSystemError(() => rmSync(folder, { recursive: true }));
    },
  };
}
