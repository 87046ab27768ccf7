// What the exploration prints.
import { INVARIANTS } from "./invariants.js";
import { formatStep } from "./steps/steps.js";

const SHOWN_OF_A_KIND = 4;

const number = (value) => Math.round(value).toLocaleString("en");
const indent = (text) => text.trim().replace(/^/gm, "    ");
const quoted = (text) => `"${text.replaceAll('"', '\\"')}"`;

/** The arguments that replay it. */
export const describePath = (start, path) =>
  `--from ${quoted(start)} --replay ${quoted(path.map(formatStep).join(", "))}`;

export const describeViolation = ({ invariant, what, detail }) => `${INVARIANTS[invariant]}: ${what} (${detail})`;

export const describeFinding = (start, finding) =>
  `${describeViolation(finding)}\n${indent(describePath(start, finding.path))}`;

export function describeCommand(device, words, { exit, stdout, stderr }) {
  const output = `${stderr}\n${stdout.replace(/\s+/g, " ")}`.trim();
  return `${device}: ${words.join(" ")} -> ${exit}${output && `\n${indent(output)}`}`;
}

function describeCounts({ steps, states, histories, processes, seconds }) {
  const done = `${number(steps)} steps, ${number(states)} states, ${number(histories)} histories synced to rest`;
  return `${done}, ${number(processes)} runs of Coffer, ${number(seconds)} CPU-seconds`;
}

export const describeJob = ({ name, isWhole, counts, findings }) =>
  `${name}${isWhole ? "" : " (unfinished)"}: ${describeCounts(counts)}; ${findings.length} found`;

/** Groups items by `keyOf`, and shows the shortest histories of each group. */
function describeGroups(items, keyOf) {
  const keys = [...new Set(items.map(keyOf))].sort();
  return keys.flatMap((key) => {
    const group = items.filter((item) => keyOf(item) === key).sort((a, b) => a.path.length - b.path.length);
    const stepsOf = ({ path }) => path.map(({ step }) => step).join();
    const distinct = group.filter((item, at) => group.findIndex((other) => stepsOf(other) === stepsOf(item)) === at);
    return [
      `${key} (${number(group.reduce((sum, { count }) => sum + count, 0))} times)`,
      ...distinct.slice(0, SHOWN_OF_A_KIND).map(({ start, path }) => indent(describePath(start, path))),
    ];
  });
}

export function describeRun(results, planned) {
  const total = {};
  for (const { counts } of results) for (const name in counts) total[name] = (total[name] ?? 0) + counts[name];
  const findings = results.flatMap(({ start, findings }) => findings.map((finding) => ({ ...finding, start })));
  const complaints = results.flatMap(({ start, complaints }) =>
    Object.entries(complaints).map(([reason, complaint]) => ({ ...complaint, reason, start })),
  );
  return [
    ...describeGroups(complaints, ({ reason }) => `Not settled, and said so: ${reason}`),
    ...describeGroups(findings, ({ invariant, what }) => `VIOLATED: ${INVARIANTS[invariant]}: ${what}`),
    `${results.filter(({ isWhole }) => isWhole).length} of ${planned} jobs are done${results.length > 0 ? `: ${describeCounts(total)}` : ""}.`,
    findings.length === 0 ? "No invariant was violated." : `${findings.length} histories violate an invariant.`,
  ].join("\n");
}
