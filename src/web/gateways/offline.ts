// Fetches the parts of the app that load on demand, so that an open tab goes on working without its server.
import { keepWholeWorker } from "./vault-worker.ts";

/** The build lists the page's later modules in a template. Preloading keeps them in memory without running them. */
function preloadModules(): Promise<unknown> {
  const listed = document.querySelector<HTMLTemplateElement>("#later-modules")?.content.children ?? [];
  return Promise.all(
    Array.from(listed, (original) => {
      const link = document.head.appendChild(document.importNode(original));
      return new Promise((resolve, reject) => {
        link.addEventListener("load", resolve);
        link.addEventListener("error", reject);
      }).finally(() => link.remove());
    }),
  );
}

let fetching: Promise<boolean> | undefined;

/** Says whether everything has arrived. After a failure, the next call tries again. */
export function fetchWholeApp(): Promise<boolean> {
  fetching ??= Promise.all([keepWholeWorker(), preloadModules()]).then(
    () => true,
    () => {
      fetching = undefined;
      return false;
    },
  );
  return fetching;
}
