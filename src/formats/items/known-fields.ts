// Cards, identities and keys come as bare names and values. This says which of those need no concealing.
import { categoryName, nameKey } from "../../kinds/kinds.ts";
import type { FieldContent, FieldType } from "../../vault/entry.ts";
import { asText, isObject, type JsonObject } from "../source/json.ts";
import { field } from "./draft.ts";

export { nameKey };

/** Products' words that mean a kind only in their own exports: a person's category "Bank" is none. */
const CATEGORIES = new Map(Object.entries({ password: "Login", address: "Identity", bank: "Bank account" }));

export function categoryOf(word: string): string {
  return CATEGORIES.get(nameKey(word)) ?? categoryName(word);
}

const NAMES: Partial<Record<FieldType, string>> = {
  text: `
    title name fullname firstname middlename lastname givenname surname gender sex nationality username username2
    username3 login company organization department jobtitle occupation language timezone placeofbirth birthplace
    address address1 address2 address3 streetaddress addressrecipient addressbuilding addressapartment addressfloor
    floor city citytown county state stateorprovince country countryorregion zip zipcode postalcode zippostalcode
    ziporpostalcode emailtype placeofissue issuingcountry issuingstate issuingauthority licenseclass
    cardholder ccholder cctype expiry validfrom nameonaccount swift bic network networkname street
    cardholdername nameoncard cardname brand type cardtype expmonth expyear expirationmonth expirationyear expirydate
    expirationdate cardexpirationmonth cardexpirationyear startdate issuedate date birthday birthdate dateofbirth
    accountname accountholder accounttype bankname issuingbank branchaddress routingnumber swiftcode
    publickey fingerprint keyfingerprint keytype keycomment bitstrength format hostname port database
    ssid security connectiontype connectionmode authentication encryption
    httprealm formactionorigin sharedfolder`,
  email: "email emailaddress itememail workemail",
  phone: "phone phonenumber secondphonenumber workphonenumber mobilephone eveningphone branchphone telephone fax",
  url: "website websiteaddress personalwebsite",
};

const TYPES = new Map(
  Object.entries(NAMES).flatMap(([type, names]) =>
    names
      .trim()
      .split(/\s+/)
      .map((name) => [name, type as FieldType]),
  ),
);

/** Card, account and document numbers are left out of the list on purpose: like unknown names, they are concealed. */
export function knownType(name: string): FieldType {
  return TYPES.get(nameKey(name)) ?? "password";
}

export function knownField(name: string, value: string): FieldContent {
  return field(name, value, knownType(name));
}

/** A field for each key of `object` that is not among the `handled`. Inner objects add their own keys. */
export function otherFields(object: JsonObject, handled: readonly string[] = []): FieldContent[] {
  return Object.entries(object).flatMap(([name, value]) => {
    if (handled.includes(name) || (Array.isArray(value) && value.length === 0)) return [];
    return isObject(value) ? otherFields(value) : [knownField(name, asText(value))];
  });
}
