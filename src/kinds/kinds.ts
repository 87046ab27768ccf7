// The kinds of entry. A kind is a way to read an entry's category and fields: the vault stores nothing else for it.
import type { FieldType } from "../vault/entry.ts";

export interface KindField {
  name: string;
  type: FieldType;
  /** What people are shown, where that is not the name. */
  label?: string;
  /** What other products and earlier importers call it, as `nameKey` gives those names. */
  spellings: string[];
}

export interface Kind {
  /** The category of its entries. */
  name: string;
  /** Other categories that mean this kind, as `nameKey` gives them. */
  spellings: string[];
  fields: KindField[];
}

/** A name without regard to case, spaces or punctuation. */
export function nameKey(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
}

const spellingsOf = (name: string, others = "") => [nameKey(name), ...others.split(/\s+/).filter(Boolean)];

function kind(name: string, others: string, fields: [string, FieldType, others?: string, label?: string][]): Kind {
  return {
    name,
    spellings: spellingsOf(name, others),
    fields: [...fields, ["notes", "multiline"] as const].map(([name, type, others, label]) => ({
      name,
      type,
      label,
      spellings: spellingsOf(name, others),
    })),
  };
}

/** By the word that `set --kind` takes. A kind's main secret is its first concealed field. */
export const KINDS = {
  login: kind("Login", "", [
    ["username", "text"],
    ["password", "password"],
    ["url", "url"],
    ["totp", "totp", "", "one-time code"],
  ]),
  note: kind("Note", "securenote", []),
  "api-key": kind("API key", "apicredential apicredentials", [
    ["key id", "text"],
    ["password", "password", "apikey key credential"],
    ["url", "url"],
    ["environment", "text"],
  ]),
  card: kind("Card", "creditcard paymentcard debitcard", [
    ["cardholder", "text", "cardholdername nameoncard ccholder ccname holder accountholder accountname fullname name"],
    ["number", "password", "cardnumber ccnumber ccnum"],
    ["expiry", "text", "expirydate expirationdate cardexpirationdate expiration expires ccexpiry validthru validuntil"],
    ["security code", "password", "code cvv cvc cvv2 csc cccvc verificationnumber cardsecuritycode"],
    ["PIN", "password", "cardpin ccpin pincode"],
    ["brand", "text", "cardtype cctype type"],
    ["bank phone", "phone", "phonelocal iflostcall"],
  ]),
  identity: kind("Identity", "", [
    ["full name", "text", "name"],
    ["title", "text"],
    ["first name", "text", "givenname given"],
    ["middle name", "text", "secondgivenname given2"],
    ["last name", "text", "surname familyname"],
    ["born", "date", "birthdate birthday dateofbirth"],
    ["email", "email", "emailaddress"],
    ["phone", "phone", "phonenumber telephone tel defaultphone defphone"],
    ["username", "text"],
    ["company", "text", "organization organisation"],
    ["address", "multiline", "streetaddress street"],
    ["city", "text", "citytown town"],
    ["state", "text", "stateorprovince stateprovince province territory"],
    ["postal code", "text", "zip zipcode postcode zippostalcode ziporpostalcode"],
    ["country", "text", "countryorregion"],
    ["document number", "password", "number"],
    ["passport number", "password"],
    ["licence number", "password", "licensenumber"],
    ["social security number", "password", "ssn"],
  ]),
  "wi-fi": kind("Wi-Fi", "wifipassword wirelessrouter", [
    ["network", "text", "ssid wifissid networkname"],
    ["password", "password", "wifipassword wirelessnetworkpassword wirelesspassword passphrase"],
    ["security", "text", "securitytype networksecuritytype wirelesssecurity"],
  ]),
  subscription: kind("Subscription", "", [
    ["company", "text"],
    ["plan", "text"],
    ["sign-in method", "text"],
    ["username", "text"],
    ["password", "password"],
    ["url", "url"],
    ["price", "number"],
    ["renews", "date"],
  ]),
  "bank-account": kind("Bank account", "", [
    ["bank name", "text", "bank issuingbank"],
    ["name on account", "text", "accountholder owner"],
    ["account type", "text", "type"],
    ["account number", "password", "accountno"],
    ["routing number", "text", "routingno sortcode"],
    ["IBAN", "password", "ibannumber"],
    ["SWIFT", "text", "swiftcode bic"],
    ["PIN", "password", "telephonepin"],
    ["bank phone", "phone", "branchphone bankcontactphone"],
  ]),
  "ssh-key": kind("SSH key", "sshkeys", [
    ["private key", "password"],
    ["passphrase", "password"],
    ["public key", "text"],
    ["fingerprint", "text", "keyfingerprint"],
    ["key type", "text"],
    ["comment", "text", "keycomment"],
  ]),
} satisfies Record<string, Kind>;

const NAMED = new Map(
  Object.values(KINDS).flatMap((kind) => [kind.name, ...kind.spellings].map((key) => [key, kind] as const)),
);

/** The kind that a category means, in any spelling. An entry without a category is read as a login. */
export function kindOf(category: string | undefined): Kind | undefined {
  return category ? (NAMED.get(category) ?? NAMED.get(nameKey(category))) : KINDS.login;
}

/** The field that holds what an entry of the kind is for. */
export function mainField(kind: Kind | undefined): string {
  return kind?.fields.find(({ type }) => type === "password")?.name ?? (kind === KINDS.note ? "notes" : "password");
}

/** One name for all spellings of a kind's category. Any other category stays as it is. */
export function categoryName(category: string): string {
  return category && (kindOf(category)?.name ?? category);
}
