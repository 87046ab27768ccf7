// What the script in pages and the background say to each other. That script imports only the types.
import * as v from "valibot";

// biome-ignore format: grouped by kind of form
const ROLES = [
  "username", "password", "new-password", "code",
  "card-name", "card-number", "card-expiry", "card-month", "card-year", "card-code", "card-brand",
  "name", "title", "first-name", "middle-name", "last-name", "born", "email", "phone", "company",
  "street", "street-2", "city", "state", "postal-code", "country",
] as const;

/** What a field is for. */
export type Role = (typeof ROLES)[number];

/** What a field's own words say. `other` is something that Coffer has no value for. */
export type Meaning =
  Exclude<Role, "new-password"> | "other" | "decoy" | "search" | "some-code" | "day" | "month" | "year";

/**
 * Values by role. `card-expiry` is MM/YYYY, `card-month` MM, `card-year` YYYY and `born` YYYY-MM-DD. The script in the
 * page fits them to the field: a list of options, split boxes, another order.
 */
export type Values = Partial<Record<Role, string>>;

const text = (longest: number) => v.pipe(v.string(), v.maxLength(longest));
const length = v.optional(v.pipe(v.number(), v.integer(), v.minValue(0)));
const roles = v.pipe(v.array(v.picklist(ROLES)), v.maxLength(200));

/** What is to be filled. `new-password` is a sign-up or a change of password. */
export const filling = v.picklist(["login", "new-password", "code", "card", "address"]);
export type Filling = v.InferOutput<typeof filling>;

/** The fields that a person pointed at, each as text by which the script in the page finds it again. */
export const remembered = v.object({
  username: v.optional(text(1000)),
  password: v.optional(text(1000)),
  code: v.optional(text(1000)),
});
export type Remembered = v.InferOutput<typeof remembered>;

export const form = v.object({
  filling,
  /** Of the fields that a person can see. */
  roles,
  /** It has the focus, or had it when the menu or the popup took it. */
  isFocused: v.boolean(),
  /** The origin is opaque, or the frame's element, where that can be read, has a `sandbox` attribute. */
  isSandboxed: v.boolean(),
  /** The account that the form names already, typed or in a read-only field. */
  username: v.optional(text(1000)),
  /** What the field for a new password demands. */
  passwordRules: v.optional(text(2000)),
  minLength: length,
  maxLength: length,
});
export type Form = v.InferOutput<typeof form>;

/** From a page. None names an origin: the background takes that from the browser. */
export const PAGE_MESSAGES = {
  /** The same for every page. */
  words: {},
  /** A person has clicked in a field, or reached it by keyboard. Never on load, and never for a script's `focus()`. */
  focused: { form, role: v.picklist(ROLES) },
  /** The answer to the order `fill`, with the roles of the fields that are visible now. A ticket works once. */
  collect: { ticket: text(64), roles },
  /** A person has sent a form. The first step of a login has only `username`. */
  submitted: {
    username: v.optional(text(1000)),
    password: v.optional(text(1000)),
    newPassword: v.optional(text(1000)),
  },
  /** The answer to the order `point`. */
  pointed: { ticket: text(64), fields: remembered },
};

type Shapes = typeof PAGE_MESSAGES;
type Output<Shape> = Shape extends v.ObjectEntries ? v.InferOutput<v.ObjectSchema<Shape, undefined>> : never;

export type PageMessage<Type extends keyof Shapes> = Output<Shapes[Type]>;

export interface PageAnswers {
  /** See words.ts. */
  words: { meanings: [Meaning, string][]; topics: Record<string, string>; states: string };
  /** The address of the menu's frame, if there is something to offer. */
  focused: string | undefined;
  collect: Values;
  submitted: undefined;
  pointed: undefined;
}

/** The extension's own frames in a page. The menu sits at a field, and the offer to save in the top right corner. */
export type FrameName = "menu" | "offer";

/** From the background to one frame, and what the frame answers. */
export interface PageOrders {
  /** The form that `fill` would fill. Without `filling`: the focused form, else a login, else one for a code. */
  describe(order: { filling?: Filling; remembered?: Remembered }): Promise<Form | undefined>;
  /** Finds that form, sends `collect`, and answers with the roles that it filled. */
  fill(order: { ticket: string; filling: Filling; remembered?: Remembered }): Promise<Role[]>;
  /** Has a person click the fields, and sends `pointed`. It answers at once. Every frame of the tab gets it. */
  point(order: { ticket: string }): void;
  /** The person has finished or cancelled in another frame. */
  stopPointing(order: object): void;
  /** A menu goes to the focused field, or else to the login form's first, and takes the focus. */
  openFrame(order: { name: FrameName; url: string }): void;
  /** A frame stays hidden until it has been given a height. */
  resizeFrame(order: { name: FrameName; height: number }): void;
  closeFrame(order: { name: FrameName; refocus?: boolean }): void;
}

export type PageOrder = {
  [Type in keyof PageOrders]: { type: Type } & Parameters<PageOrders[Type]>[0];
}[keyof PageOrders];
