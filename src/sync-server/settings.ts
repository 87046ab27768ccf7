export const MIB = 1024 * 1024;
export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

export const REGISTRATION_MODES = ["open", "invite", "closed"] as const;

/** What an operator may choose. Instances that share a database should agree on it. */
export interface Policy {
  registration: (typeof REGISTRATION_MODES)[number];
  quotaMiB: number;
  maxPackMiB: number;
  /** A session ends when it has not been used for this long. */
  sessionDays: number;
  /** Failed logins from one address in 15 minutes. */
  loginLimit: number;
  /** Registrations from one address in an hour. */
  registrationLimit: number;
}

export const DEFAULT_POLICY: Policy = {
  registration: "open",
  quotaMiB: 4096,
  maxPackMiB: 1024,
  sessionDays: 30,
  loginLimit: 10,
  registrationLimit: 10,
};

export interface Settings extends Policy {
  host: string;
  port: number;
  /** In PEM. */
  tls?: { cert: string; key: string };
  /** A proxy in front ends TLS and adds the caller's address to `X-Forwarded-For`. */
  behindProxy?: boolean;
  /** Without one, only callers on this machine may read the metrics. */
  metricsToken?: string;
  /** Answers the GET requests that the API does not, and sets its own content policy. */
  web?(request: Request): Response | undefined | Promise<Response | undefined>;
  log(event: Record<string, string | number | undefined>): void;
}
