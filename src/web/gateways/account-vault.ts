import type { VaultApi } from "../../api/vault-api.ts";
import type { AccountLogin } from "../../sync/account.ts";
import { CofferError, hasCode } from "../../vault/errors.ts";
import type { Credentials, NewPassphrase } from "../../vault/types.ts";
import { NeedsEarlierPassphrase, type Session } from "../gateway.ts";
import { Mirror, reopen, workerSession } from "./worker-session.ts";

const syncInterval = 30_000;
/** How long a lock waits for changes to go out. Those that have not stay in the mirror. */
const LAST_SYNC_MS = 10_000;

/** Returns an error that says the credentials do not fit, and throws any other. */
function asRefusal(error: unknown): CofferError {
  if (hasCode(error, "wrong-passphrase", "locked")) return error;
  throw error;
}

/** A vault of the account. Until the server has a change, the page's mirror is its only copy. */
export class AccountVault {
  #mirror = new Mirror();
  #sentRevision = 0;
  #locking: Promise<void> | undefined;

  get hasUnsent(): boolean {
    return this.#mirror.revision !== this.#sentRevision;
  }

  /** Waits for a lock that is under way. */
  async settle(): Promise<void> {
    await this.#locking;
  }

  async create(login: AccountLogin, { name, ...request }: NewPassphrase & { name: string; allowWeak?: boolean }) {
    const { session, opened } = await workerSession(this.#mirror, async (worker) => {
      const { recoveryCode } = await worker.call("create", { ...request, syncInterval });
      return { recoveryCode, ...(await worker.call("enlist", { login, name })) };
    });
    // The vault exists by now, so its recovery code must be shown whatever becomes of this.
    await session.api.sync().catch(() => {});
    return { ...opened, session: await this.#attend(session, login) };
  }

  async unlock(login: AccountLogin, id: string, credentials: Credentials, earlier?: Credentials): Promise<Session> {
    await this.settle();
    let refusal: CofferError | undefined;
    if (this.#mirror.revision > 0) {
      const session = await this.#reopen(credentials).catch(asRefusal);
      if (!(session instanceof CofferError)) return this.#attend(session, login);
      refusal = session;
    }

    // Another device may have changed the passphrase, which only the server's copy can tell.
    const mirror = new Mirror();
    const request = { login, id, credentials, syncInterval };
    const { session, opened } = await workerSession(mirror, (worker) => worker.call("clone", request)).catch(
      (error: unknown) => {
        if (!refusal || !hasCode(error, "failed")) throw refusal?.code === "locked" ? refusal : error;
        const hint = "if it was changed on another device, use the earlier one until the server can be reached";
        throw new CofferError(refusal.code, refusal.message, { hint });
      },
    );
    if (!this.hasUnsent) {
      this.#mirror = mirror;
      return this.#attend({ ...session, ...opened }, login);
    }
    await session.lock();
    if (!earlier) throw new NeedsEarlierPassphrase();
    return this.#carryOver(login, earlier, credentials);
  }

  async #reopen(credentials: Credentials): Promise<Session> {
    return (await reopen(this.#mirror, credentials, syncInterval)).session;
  }

  /** Opens the unsent changes, and lets sync take up the new keys as it would in the Sync dialog. */
  async #carryOver(login: AccountLogin, earlier: Credentials, credentials: Credentials): Promise<Session> {
    const reopened = await this.#reopen(earlier).catch((error: unknown) => {
      const { code, message } = asRefusal(error);
      throw new CofferError(code, `the earlier passphrase does not open this page's changes: ${message}`);
    });
    const session = await this.#attend(reopened, login);
    // A failure stays on screen, as the outcome of the last sync.
    await session.api.sync({ credentials }).catch(() => {});
    await this.#noteSent(session.api);
    return session;
  }

  async #noteSent(api: VaultApi): Promise<void> {
    const { revision } = this.#mirror;
    const remotes = await api.remotes().catch(() => []);
    if (remotes.length > 0 && !remotes.some(({ pending }) => pending)) this.#sentRevision = revision;
  }

  async #attend(session: Session, login: AccountLogin): Promise<Session> {
    const { api } = session;
    try {
      await api.saveLogin(login);
    } catch (error) {
      await session.lock();
      throw error;
    }
    await this.#noteSent(api);
    session.subscribe(({ kind }) => kind === "status" && this.#noteSent(api));

    const lock = async () => {
      const sendLast = async () => {
        if (this.hasUnsent) await api.sync().catch(() => {});
        await this.#noteSent(api);
      };
      await Promise.race([sendLast(), new Promise((resolve) => setTimeout(resolve, LAST_SYNC_MS))]);
      await session.lock();
    };
    return { ...session, lock: () => (this.#locking = lock()) };
  }
}
