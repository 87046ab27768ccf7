// The background's side of passkeys: each request from a page waits here until a person answers it in our window.
import * as v from "valibot";
import { verificationOf } from "../../passkeys/options.ts";
import { isRefusal, Refusal } from "../ask.ts";
import { placeOf } from "../background/frames.ts";
import { host, hostWith } from "../background/host.ts";
import { addMenuSource, type ExtraRow } from "../background/menu-extras.ts";
import { call, type Sender, serve } from "../background/router.ts";
import { openWindow } from "../background/windows.ts";
import { type Admitted, admit } from "./admission.ts";
import { PORT_NAME, type Verdict } from "./wire.ts";

const USUAL_TIMEOUT_MS = 5 * 60_000;
const LONGEST_TIMEOUT_MS = 10 * 60_000;
const WINDOW_HEIGHT = 460;
const HAND_OVER = { handOver: true } as const;
const NOT_ALLOWED = { refusal: "NotAllowedError" } as const;

/** A person can mend these in the window. After any other failure, the browser takes over. */
const MENDABLE = ["locked", "needs-passphrase", "wrong-passphrase", "busy"] as const;

interface Ceremony extends Admitted {
  sender: Sender;
  port: chrome.runtime.Port;
  windowId?: Promise<number | undefined>;
  timer?: ReturnType<typeof setTimeout>;
  /** The passkey that was picked in the menu at a field. */
  picked?: string;
}

/** By an id that only our window is told. */
const ceremonies = new Map<string, Ceremony>();

const isConditional = ({ request }: Admitted) => request.mediation === "conditional";

function reply(port: chrome.runtime.Port, verdict: Verdict): void {
  try {
    port.postMessage(verdict);
  } catch {
    // The page has gone meanwhile.
  }
}

async function closeWindow(ceremony: Ceremony): Promise<void> {
  const opening = ceremony.windowId;
  ceremony.windowId = undefined;
  const windowId = await opening;
  if (windowId !== undefined) await chrome.windows.remove(windowId).catch(() => {});
}

async function end(id: string, verdict?: Verdict): Promise<void> {
  const ceremony = ceremonies.get(id);
  if (!ceremony) return;
  ceremonies.delete(id);
  clearTimeout(ceremony.timer);
  const { windowId, port } = ceremony;
  await closeWindow(ceremony);
  // The browser's own flow refuses a page that does not have the focus.
  if (windowId && verdict === HAND_OVER && port.sender?.tab) {
    await chrome.windows.update(port.sender.tab.windowId, { focused: true }).catch(() => {});
  }
  if (verdict) reply(port, verdict);
}

/** A request at a field goes on waiting, as the browser's own does. */
function cancel(id: string, ceremony: Ceremony): Promise<void> {
  return isConditional(ceremony) ? closeWindow(ceremony) : end(id, NOT_ALLOWED);
}

function ask(id: string, ceremony: Ceremony): void {
  ceremony.windowId = openWindow(`passkey.html#${id}`, WINDOW_HEIGHT).catch(() => void end(id, HAND_OVER));
}

async function begin(port: chrome.runtime.Port, message: unknown): Promise<void> {
  const id = crypto.randomUUID();
  let isWithdrawn = false;
  port.onDisconnect.addListener(() => {
    isWithdrawn = true;
    void end(id);
  });
  const { tab, frameId = 0, documentId, url = "", origin = "null" } = port.sender ?? {};
  const sender = { tabId: tab?.id ?? -1, frameId, documentId, url, origin };
  const admitted = admit(message, (await placeOf(sender)).frame);
  if (!admitted || (await host.status()).state === "no-vault") return reply(port, HAND_OVER);
  if (isWithdrawn) return;

  // A tab gets one window at a time, and a frame one request at its fields.
  for (const [otherId, other] of ceremonies) {
    if (other.sender.tabId !== sender.tabId || isConditional(other) !== isConditional(admitted)) continue;
    if (!isConditional(admitted)) return reply(port, NOT_ALLOWED);
    if (other.sender.frameId === frameId) void end(otherId, HAND_OVER);
  }
  const ceremony: Ceremony = { ...admitted, sender, port };
  ceremonies.set(id, ceremony);
  if (isConditional(ceremony)) return;
  const { timeout = 0 } = ceremony.request.options;
  const patience = timeout > 0 ? Math.min(timeout, LONGEST_TIMEOUT_MS) : USUAL_TIMEOUT_MS;
  ceremony.timer = setTimeout(() => end(id, NOT_ALLOWED), patience);
  ask(id, ceremony);
}

async function during<T>(id: string, work: (ceremony: Ceremony) => Promise<T>): Promise<T> {
  const ceremony = ceremonies.get(id);
  if (!ceremony) throw new Refusal({ code: "not-found", message: "the site is no longer waiting for a passkey" });
  try {
    return await work(ceremony);
  } catch (error) {
    if (!MENDABLE.some((code) => isRefusal(error, code))) await end(id, HAND_OVER);
    throw error;
  }
}

async function offerFor({ request: { kind, options }, frame }: Ceremony) {
  if (kind === "get") return { kind, passkeys: await host.passkeyChoices({ frame, options }) };
  const username = options.user.name || options.user.displayName;
  return { kind, username, ...(await host.passkeyHomes({ frame, options })) };
}

async function carryOut(ceremony: Ceremony, choice: string | undefined, passphrase: string | undefined) {
  const { kind, options } = ceremony.request;
  // Where the frame is, is checked again at the last moment.
  const asked = { frame: (await placeOf(ceremony.sender)).frame, verifiesUser: passphrase !== undefined };
  const holder = hostWith(passphrase);
  if (kind === "create") return (await holder.createPasskey({ ...asked, options, entry: choice })).answer;
  const answer = await holder.signWithPasskey({ ...asked, options, credential: choice ?? "" });
  const used = host.passkeyChoices({ frame: asked.frame, options }).then((all) => all.find(({ id }) => id === choice));
  // The order of the list is not worth a failed sign-in.
  void used.then((one) => one && host.noteUse({ entry: one.entry })).catch(() => {});
  return answer;
}

const id = v.string();

export const passkeyCalls = {
  /** `offer` is missing while the vault is locked. */
  passkeyQuestion: call({ id }, (params) =>
    during(params.id, async (ceremony) => {
      const { vault, state } = await host.status();
      return {
        ...ceremony.caller,
        vault,
        kind: ceremony.request.kind,
        verification: verificationOf(ceremony.request.options),
        isConditional: isConditional(ceremony),
        picked: ceremony.picked,
        offer: state === "unlocked" ? await offerFor(ceremony) : undefined,
      };
    }),
  ),

  /** `choice` is the passkey to sign with, or the entry to save in. */
  passkeyConfirm: call({ id, choice: v.optional(v.string()), passphrase: v.optional(v.string()) }, (params) =>
    during(params.id, async (ceremony) =>
      end(params.id, { credential: await carryOut(ceremony, params.choice, params.passphrase) }),
    ),
  ),

  passkeyDecline: call({ id, reason: v.picklist(["cancelled", "another-device", "exists"]) }, ({ id, reason }) =>
    during(id, (ceremony) => {
      if (reason === "cancelled") return cancel(id, ceremony);
      return end(id, reason === "exists" ? { refusal: "InvalidStateError" } : HAND_OVER);
    }),
  ),
};

async function rowsFor({ tabId, frameId }: Sender): Promise<ExtraRow[]> {
  const [id, ceremony] =
    [...ceremonies].find(
      ([, one]) => isConditional(one) && one.sender.tabId === tabId && one.sender.frameId === frameId,
    ) ?? [];
  if (!id || ceremony?.request.kind !== "get") return [];
  const choosing = (picked?: string) => async () => {
    await closeWindow(ceremony);
    ceremony.picked = picked;
    if (ceremonies.has(id)) ask(id, ceremony);
  };
  if ((await host.status()).state !== "unlocked") {
    return [{ title: "Sign in with a passkey", detail: ceremony.caller.rpId, choose: choosing() }];
  }
  const passkeys = await host.passkeyChoices({ frame: ceremony.frame, options: ceremony.request.options });
  return passkeys.map(({ id, title, username }) => ({
    title: username || title,
    detail: `Passkey in ${title}`,
    choose: choosing(id),
  }));
}

serve("own", passkeyCalls);
addMenuSource(rowsFor);

chrome.runtime.onConnect.addListener((port) => {
  if (port.name !== PORT_NAME) return;
  port.onMessage.addListener(function once(message) {
    port.onMessage.removeListener(once);
    begin(port, message).catch(() => reply(port, HAND_OVER));
  });
});

chrome.windows.onRemoved.addListener(async (windowId) => {
  for (const [id, ceremony] of [...ceremonies]) if ((await ceremony.windowId) === windowId) await cancel(id, ceremony);
});
