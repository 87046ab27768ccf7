// Node reads the way to the network, and whom to trust there, from its environment, once, as it starts.
import { delimiter, resolve } from "node:path";

export type NetworkSettings = Record<string, string>;

const SWITCHES = ["NODE_USE_ENV_PROXY", "NODE_USE_SYSTEM_CA", "NODE_TLS_REJECT_UNAUTHORIZED"];
const PROXIES = ["HTTPS_PROXY", "https_proxy", "HTTP_PROXY", "http_proxy", "NO_PROXY", "no_proxy"];
const PATHS = ["NODE_EXTRA_CA_CERTS", "SSL_CERT_FILE", "SSL_CERT_DIR"];
/** The options of Node that bear on the network. None of them loads code or writes a file. */
const OPTION =
  /^--(no-)?(use-(env-proxy|\w+-ca)|tls-(m\w\w-v[\d.]+|cipher-list=\S+)|dns-result-order=\w+|[\w-]*network-family-autoselection\S*)$/;

/** Those among `env` and Node's own `options`, in a form that holds in any folder. */
export function networkSettings(env: NodeJS.ProcessEnv, options = process.execArgv): NetworkSettings {
  const settings: NetworkSettings = {};
  const ours = [...(env.NODE_OPTIONS?.split(/\s+/) ?? []), ...options].filter((option) => OPTION.test(option));
  if (ours.length > 0) settings.NODE_OPTIONS = ours.join(" ");
  const usesProxy = env.NODE_USE_ENV_PROXY || ours.includes("--use-env-proxy");
  for (const name of [...SWITCHES, ...(usesProxy ? PROXIES : []), ...PATHS]) {
    const value = env[name];
    if (!value) continue;
    const parts = name === "SSL_CERT_DIR" ? value.split(delimiter) : [value];
    settings[name] = PATHS.includes(name) ? parts.map((path) => resolve(path)).join(delimiter) : value;
  }
  return settings;
}
