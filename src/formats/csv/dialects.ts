// Every product's CSV. Columns are found by name (see columns.ts), so a row says only what is special.
import { field } from "../items/draft.ts";
import { knownField, nameKey } from "../items/known-fields.ts";
import { protonContent } from "../readers/proton-content.ts";
import { asList, asObjects, asText, isObject, parseIfJson } from "../source/json.ts";
import { type Dialect, ONLY_A_FOLDER } from "./dialect.ts";
import { ENPASS } from "./enpass.ts";
import { buttercupGroups, keePassGroups, sectionRows } from "./folders.ts";
import { looksLikeKeeper, looksLikeOldDashlane, readKeeperRest, readOldDashlane } from "./headerless.ts";
import { bitwardenFields, lastPassNote, restoreCell, restoreFields, splitAddresses } from "./packed-cells.ts";
import { NEXTCLOUD, ONE_PASSWORD, PASSWORD_SAFE, ROBOFORM, ZOHO } from "./products.ts";

/** The first that fits is taken. */
export const DIALECTS: Dialect[] = [
  {
    name: "coffer-csv",
    description: "Coffer's own CSV",
    headers: ["title otherfields"],
    special: ["otherfields"],
    restoreCell,
    // Here even an empty field, or a title of spaces, comes back as it was.
    restore(draft, { item, cell }) {
      draft.title = item.title || draft.title;
      draft.folder = item.folder;
      draft.category = cell("category") || undefined;
      draft.fields = draft.fields.concat(restoreFields(cell("otherfields")));
    },
  },
  {
    name: "bitwarden-csv",
    description: "Bitwarden CSV",
    headers: ["name loginusername loginpassword"],
    special: ["fields", "reprompt"],
    refine({ item, cell }) {
      item.urls = item.urls.flatMap(splitAddresses);
      item.fields = item.fields.concat(bitwardenFields(cell("fields")));
      if (item.folder && item.folder === cell("collections")) [item.folder, ...item.tags] = item.folder.split(",");
      if (cell("reprompt") === "1") item.fields.push(field("reprompt", "true", "text"));
    },
  },
  {
    name: "lastpass-csv",
    description: "LastPass CSV",
    headers: ["url username password extra grouping"],
    escapes: "html",
    refine({ item }) {
      const [url] = item.urls;
      item.folder = item.folder?.replaceAll("\\", "/");
      if (item.folder === "(none)") item.folder = "";
      if (url === "http://group") return ONLY_A_FOLDER;
      if (url === "http://sn" || url === "http://") item.urls = [];
      if (url === "http://sn") lastPassNote(item);
      return undefined;
    },
  },
  {
    name: "firefox-csv",
    description: "Firefox CSV",
    headers: ["url password formactionorigin", "url password httprealm"],
    bookkeeping: ["guid", "timelastused"],
    refine: ({ item }) => (item.urls[0] === "chrome://FirefoxAccounts" ? "it is Firefox's own sync state" : undefined),
  },
  {
    name: "nordpass-csv",
    description: "NordPass CSV",
    headers: ["name password cardholdername cardnumber"],
    special: ["additionalurls", "customfields"],
    prepare({ rows, parts }) {
      const folders = new Set(rows.map(({ cells }) => cells[parts.folder?.[0] ?? -1]));
      return ({ item, cell, cells }) => {
        const bare = !cell("type") && cells.filter(Boolean).length === 1;
        if (item.category === "folder" || (bare && folders.has(cell("name")))) return ONLY_A_FOLDER;
        item.urls = item.urls.concat(asList(parseIfJson(cell("additionalurls")) ?? cell("additionalurls")).map(asText));
        const custom = asObjects(parseIfJson(cell("customfields")));
        for (const { label, type, value } of custom) {
          item.fields.push(
            field(asText(label), asText(value), type === "text" || type === "date" ? "text" : "password"),
          );
        }
        if (custom.length === 0 && cell("customfields") !== "[]") {
          item.fields.push(field("custom_fields", cell("customfields")));
        }
        return undefined;
      };
    },
  },
  {
    name: "protonpass-csv",
    description: "Proton Pass CSV",
    headers: ["type name password note totp createtime", "type name password note totp vault"],
    special: ["email"],
    refine({ item, cell }) {
      item.urls = item.urls.flatMap(splitAddresses);
      if (item.username) item.fields.push(knownField("email", cell("email")));
      else item.username = cell("email");
      // Cards, identities and the like are written as JSON in the note.
      const content = /^(login|note|alias)?$/.test(cell("type")) ? undefined : parseIfJson(cell("note"));
      if (!isObject(content)) return;
      const { note, ...rest } = content;
      item.notes = asText(note);
      item.fields = item.fields.concat(protonContent(rest));
    },
  },
  {
    name: "dashlane-csv",
    description: "Dashlane CSV: credentials, notes, payments, IDs or personal information",
    headers: [
      "username username2 title password",
      "title password note category otpurl",
      "title password note category otpsecret",
      "type accountname ccnumber !password",
      "type number name issuedate !password",
      "type firstname lastname itemname !password",
    ],
    special: ["accountname", "title", "itemname", "email", "login"],
    columns: { folder: "category" },
    refine({ item, cell }) {
      // Only the files other than credentials.csv have a type. There, `title` is Mr or Ms.
      const isLogin = !cell("type");
      const person = [cell("firstname"), cell("lastname")].filter(Boolean).join(" ");
      item.title ||= isLogin
        ? cell("title")
        : cell("itemname") || cell("accountname") || person || cell("email") || cell("type");
      for (const name of ["account_name", "email", "login", ...(isLogin ? [] : ["title"])]) {
        item.fields.push(knownField(name, cell(nameKey(name))));
      }
    },
  },
  ONE_PASSWORD,
  {
    name: "apple-csv",
    description: "Safari and Apple Passwords CSV",
    headers: ["title url username password otpauth", "=title url username password"],
  },
  {
    name: "passbolt-csv",
    description: "Passbolt CSV",
    headers: ["^title username url password notes group", "^title username url password notes totp group"],
    trash: "possible",
  },
  {
    name: "keepassxc-csv",
    description: "KeePassXC CSV",
    headers: [
      "=group title username password url notes",
      "=group title username password url notes totp",
      "group title password icon lastmodified",
    ],
    bookkeeping: ["icon"],
    references: true,
    trash: "certain",
    prepare: keePassGroups,
  },
  {
    name: "keepass-csv",
    description: "KeePass CSV",
    headers: ["account loginname password website comments"],
    syntax: { backslashes: "all" },
    references: true,
  },
  ROBOFORM,
  ...ZOHO,
  PASSWORD_SAFE,
  {
    name: "buttercup-csv",
    description: "Buttercup CSV",
    headers: ["groupid groupname title"],
    special: ["type", "groupid", "groupname", "groupparent"],
    bookkeeping: ["id"],
    flexible: true,
    trash: "certain",
    prepare: buttercupGroups,
  },
  {
    name: "passwordxp-csv",
    description: "Password XP CSV",
    headers: ["title username account url password expireon"],
    flexible: true,
    prepare: sectionRows,
  },
  {
    name: "truekey-csv",
    description: "True Key CSV",
    headers: ["kind login password tkexportversion", "kind login password memo protectedwithpassword"],
    columns: { category: "kind", title: "name+title", notes: "memo+note+content+documentcontent" },
    bookkeeping: ["autologin", "hexcolor", "protectedwithpassword", "subdomainonly", "tkexportversion"],
    flexible: true,
    refine({ item, cell }) {
      if (cell("kind") === "cc") item.category = "card";
    },
  },
  {
    name: "keychain-csv",
    description: "CSV of the Mac's keychain",
    headers: ["where account password label"],
    columns: { url: "where", category: "kind" },
    bookkeeping: ["class", "creator"],
    refine({ item }) {
      if (/password$/i.test(item.category ?? "")) item.category = "login";
    },
  },
  NEXTCLOUD,
  {
    name: "chrome-csv",
    description: "Chrome, Edge, Brave and Opera CSV",
    headers: ["=name url username password", "=name url username password note"],
  },
  {
    name: "dashlane-csv",
    description: "Dashlane CSV: secure notes",
    headers: ["=title note", "=title note category"],
    columns: { folder: "category" },
    refine({ item }) {
      item.category = "note";
    },
  },
  ENPASS,
  {
    name: "keeper-csv",
    description: "Keeper CSV",
    fits: looksLikeKeeper,
    columns: { folder: "1", title: "2", username: "3", password: "4", url: "5", notes: "6" },
    ragged: true,
    refine: readKeeperRest,
  },
  {
    name: "keeper-csv",
    description: "Keeper CSV, under the header of its template",
    headers: [
      "=folder title login password websiteaddress notes customfields",
      "=folder title login password websiteaddress notes sharedfolder customfields",
      "folder title login password websiteaddress notes sharedfolder customfield1name",
    ],
    ragged: true,
    refine: readKeeperRest,
  },
  {
    name: "dashlane-csv-legacy",
    description: "Dashlane's old CSV",
    fits: looksLikeOldDashlane,
    columns: { title: "1" },
    ragged: true,
    refine: readOldDashlane,
  },
];

export const SPREADSHEET: Dialect = {
  name: "csv",
  description: "Any other CSV, by its column names or --columns",
  flexible: true,
  trash: "possible",
  prepare: sectionRows,
};
