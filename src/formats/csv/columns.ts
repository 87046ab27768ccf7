// Which column of a spreadsheet holds which part of an entry.
import { CofferError } from "../../vault/errors.ts";
import { nameKey } from "../items/known-fields.ts";

/** Column names as `nameKey` gives them. Of two columns that fit a part, the one listed first gets it. */
const NAMES = {
  password: `password loginpassword pass pwd pw passwd passphrase passwort kennwort motdepasse contraseña senha
    wachtwoord hasło пароль 密码 パスワード 비밀번호 secret`,
  username: `username loginusername loginname user login userid loginid benutzername benutzer identifiant utilisateur
    nomdutilisateur usuario usuário gebruikersnaam логин 用户名 ユーザー名 email emailaddress accountname account`,
  url: `url loginuri loginurl uri urls website websiteurl websiteaddress webaddress link webseite siteweb sitioweb
    сайт 网址 web hostname host domain site`,
  title: `title name itemname entryname sitename account accountname service site entry item label titel titre nom
    título nombre naam название 名称 タイトル`,
  notes: "notes note notesplain extra comments comment remarks memo description notizen kommentar notas заметки 备注",
  totp: "totp logintotp otpauth otpurl otpsecret otp totpsecret onetimepassword 2fa twofactorsecret",
  folder: "folder group grouping collections collection vault ordner gruppe dossier carpeta папка",
  tags: "tags tag labels",
  category: "category type kategorie catégorie categoría",
  favourite: "favourite favorite fav",
  archived: "archived",
  created: "created createdat timecreated createtime creationtime createddate",
  updated: "updated updatedat modified lastmodified timepasswordchanged modifytime modifieddate",
  expires: "expires",
};

export type Part = keyof typeof NAMES;

const PARTS = Object.entries(NAMES).map(([part, names]) => [part as Part, names.split(/\s+/)] as const);

export type Columns = Partial<Record<Part, number>>;

export function partNamed(name: string): Part {
  const key = nameKey(name);
  const found = PARTS.find(([part]) => part === key) ?? PARTS.find(([, names]) => names.includes(key));
  if (found) return found[0];
  const hint = `the parts are ${Object.keys(NAMES).join(", ")}`;
  throw new CofferError("invalid", `--columns names "${name}", which is no part of an entry`, { hint });
}

/** The index that a column's name, or its number from 1, stands for; -1 if there is none. */
export function columnIndex(column: string, keys: string[]): number {
  const named = nameKey(column) === "" ? -1 : keys.indexOf(nameKey(column));
  return named < 0 && /^[1-9]\d*$/.test(column.trim()) ? Number(column) - 1 : named;
}

/** Completes `chosen` from the header's `keys`. Columns that are `reserved` are left alone. */
export function assignColumns(keys: string[], chosen: Columns = {}, reserved: readonly string[] = []): Columns {
  const columns = { ...chosen };
  for (const [part, names] of PARTS) {
    const taken = Object.values(columns);
    const free = names.map((name) => (reserved.includes(name) ? -1 : keys.indexOf(name)));
    const index = free.find((candidate) => candidate >= 0 && !taken.includes(candidate));
    if (index !== undefined) columns[part] ??= index;
  }
  return columns;
}
