// The one port to the native host. It is opened when first needed, and again after the host has ended.
import type { VaultApi } from "../../api/vault-api.ts";
import type { HostCalls } from "../../native-host/calls.ts";
import { HOST_NAME, type HostEvent, type HostMessage } from "../../native-host/wire.ts";
import { Refusal } from "../ask.ts";

const waiting = new Map<number, { resolve(result: unknown): void; reject(error: Refusal): void }>();
const listeners: ((event: HostEvent) => void)[] = [];
let port: chrome.runtime.Port | undefined;
let lastId = 0;

export function onHostEvent(listener: (event: HostEvent) => void): void {
  listeners.push(listener);
}

function hear(message: HostMessage): void {
  if ("event" in message) {
    for (const listener of listeners) listener(message.event);
    return;
  }
  const caller = waiting.get(message.id ?? 0);
  waiting.delete(message.id ?? 0);
  if ("error" in message) caller?.reject(new Refusal(message.error));
  else caller?.resolve(message.result);
}

function connect(): chrome.runtime.Port {
  const opened = chrome.runtime.connectNative(HOST_NAME);
  opened.onMessage.addListener(hear);
  opened.onDisconnect.addListener(() => {
    // Firefox gives the reason on the port.
    const reason = chrome.runtime.lastError ?? (opened as { error?: Error }).error;
    port = undefined;
    const failure = new Refusal({ code: "no-host", message: reason?.message ?? "the native host has ended" });
    for (const { reject } of waiting.values()) reject(failure);
    waiting.clear();
  });
  return opened;
}

function send(name: string, params: unknown, passphrase?: string): Promise<unknown> {
  return new Promise((resolve, reject) => {
    port ??= connect();
    port.postMessage({ id: ++lastId, name, params, passphrase });
    waiting.set(lastId, { resolve, reject });
  });
}

/** The host's own calls, and the requests that agent/clients.ts allows the browser. */
export type Host = HostCalls & Omit<VaultApi, keyof HostCalls>;

/** With the passphrase, for a request that has failed with the code `needs-passphrase`. It covers one request. */
export function hostWith(passphrase: string | undefined): Host {
  return new Proxy({} as Host, { get: (_, name: string) => (params: unknown) => send(name, params, passphrase) });
}

export const host = hostWith(undefined);
