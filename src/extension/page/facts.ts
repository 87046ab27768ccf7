// What is known of a form once it has been read from the page. Texts are in the form that `plain` gives.

export interface FieldFacts {
  /** An input's type, `select-one` or `textarea`. */
  type: string;
  autocomplete: string;
  /** What is written for people: its label, and the like. */
  label: string;
  placeholder: string;
  /** The text that stands beside it, if it has no label. */
  nearby: string;
  /** What is written for programs: its name, id, and the like. */
  names: string;
  /** -1 if there is none. */
  maxLength: number;
  /** The texts of a list's options. */
  options: string[];
}

export interface FormFacts {
  fields: FieldFacts[];
  /** The text of the button that most likely sends it. */
  button: string;
  heading: string;
  /** The names, classes and address of the form and of its button. */
  names: string;
  /** All else that it says. */
  text: string;
  /** The page's title and path. */
  page: string;
  /** It holds a field for a password that is not shown yet. */
  hidesPassword: boolean;
}

/** Lower-case words without accents or punctuation. `userName2` becomes `user name 2`. */
export const plain = (text: string) =>
  text
    .replace(/([a-z])([A-Z\d])|([A-Z])([A-Z][a-z])/g, "$1$3 $2$4")
    .toLowerCase()
    .normalize("NFKD")
    .replace(/[\u0300-\u036f]/g, "")
    .normalize("NFC")
    .replace(/[^\p{L}\p{M}\p{N}@]+/gu, " ")
    .trim();
