// Made-up entries and pages, for both browsers.
export const TOTP = "otpauth://totp/x?secret=GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ";

export const ENTRIES = [
  { title: "Bank", url: "bank.example", username: "ada", password: "bank secret", totp: TOTP },
  { title: "Home mail", url: "mail.example", username: "ada@mail.example", password: "home secret" },
  { title: "Work mail", url: "mail.example", username: "work@mail.example", password: "work secret" },
  { title: "Forum", url: "forum.example", username: "ada", password: "forum secret" },
  {
    title: "Visa",
    category: "Card",
    cardholder: "Ada L",
    number: "4111111111111111",
    expiry: "03/31",
    "security code": "123",
  },
  {
    title: "Home",
    category: "Identity",
    "full name": "Ada L",
    address: "1 High St",
    city: "Leeds",
    "postal code": "LS1 1AA",
  },
];

/** An input whose id is its `autocomplete`, unless `more` gives another. */
export const input = (purpose, more = "") =>
  `<p><label>${purpose} <input ${more} id="${purpose}" autocomplete="${purpose}" type="${/password/.test(purpose) ? "password" : "text"}"></label>`;

export const form = (inputs, action = "/done") =>
  `<form method="post" action="${action}">${inputs.join("")}<p><button>Continue</button></form>`;

export const LOGIN = form([input("username"), input("current-password")]);

export const framing = (address, more = "") => `<iframe src="${address}" ${more} width="600" height="420"></iframe>`;
