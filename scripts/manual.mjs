// The man page, from the same data as --help. The build bundles this file, since it imports TypeScript.
import { argumentRows, optionRows, synopsis } from "../src/cli/help.ts";
import { GLOBAL_OPTIONS } from "../src/cli/options.ts";
import { SECRET_VARIABLES } from "../src/cli/session.ts";
import { COMMANDS } from "../src/cli/table.ts";
import { CONFIG_KEYS } from "../src/host/config/keys.ts";

const EXIT_CODES = [
  ["0", "done"],
  ["1", "another failure"],
  ["2", "wrong usage, or input that was refused"],
  ["3", "locked, or a wrong passphrase"],
  ["4", "not found, or ambiguous"],
  ["5", "damaged or tampered with"],
];

/** Characters that roff would obey, or print as something that cannot be pasted into a shell. */
const SPECIAL = { "\\": "\\e", "-": "\\-", "'": "\\(aq", "`": "\\(ga", "^": "\\(ha", "~": "\\(ti", '"': "\\(dq" };

function text(plain) {
  const spell = (character) => `\\[u${character.codePointAt(0).toString(16).toUpperCase().padStart(4, "0")}]`;
  return `\\&${plain.replace(/[\\\-'`^~"]|[^ -~]/gu, (character) => SPECIAL[character] ?? spell(character))}`;
}

const paragraph = (plain) => [".PP", text(plain)];
const list = (rows) => rows.flatMap(([term, meaning]) => [".TP", `\\fB${text(term)}\\fR`, text(meaning)]);

function commandLines(names, command, aliases = command.aliases) {
  return [
    `.SS "${text(synopsis(names, command))}"`,
    text(`${command.summary}.${aliases ? ` Also: ${aliases.join(", ")}.` : ""}`),
    ...(command.description?.split("\n").flatMap(paragraph) ?? []),
    ...list([...argumentRows(command), ...optionRows(command.options)]),
    ...paragraph("Examples:"),
    ".RS 2",
    ...list(command.examples),
    ".RE",
    ...Object.entries(command.subcommands ?? {}).flatMap(([name, sub]) => commandLines([...names, name], sub)),
  ];
}

export async function manualPage({ version, description }) {
  const commands = [];
  for (const [heading, group] of Object.entries(COMMANDS)) {
    commands.push(`.SH "${heading.toUpperCase()}"`);
    for (const { name, aliases, load } of group)
      commands.push(...commandLines([name], (await load()).default, aliases));
  }
  const settings = Object.entries(CONFIG_KEYS).map(([name, { variable, about }]) => [
    variable ? `${name}, ${variable}` : name,
    about,
  ]);
  const lines = [
    `.TH COFFER 1 "" "Coffer ${version}" "User Commands"`,
    ".nh",
    ".ad l",
    ".SH NAME",
    `coffer \\- ${text(description)}`,
    ".SH SYNOPSIS",
    "\\fBcoffer\\fR [\\fICOMMAND\\fR] [\\fIarguments\\fR] [\\fIoptions\\fR]",
    ...paragraph("Without a command, on a terminal, it opens the shell."),
    ".SH OPTIONS",
    ...list(optionRows(GLOBAL_OPTIONS)),
    ...commands,
    ".SH SETTINGS",
    text('Each has a key in the config file, and most have a variable. "coffer config" shows the file and the values.'),
    ...list(settings),
    ".SH ENVIRONMENT",
    ...list([
      ["COFFER_HOME", "one folder for the vaults, the config, the state and the agent's socket"],
      [SECRET_VARIABLES.join(", "), "secrets, in place of a prompt; none reaches a child process"],
    ]),
    '.SH "EXIT STATUS"',
    ...list(EXIT_CODES),
  ];
  return `${lines.join("\n")}\n`;
}
