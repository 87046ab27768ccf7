// The real script, and one more order, which tells what it takes each field for.
import "../../../src/extension/page/main.ts";
import { findForms } from "../../../src/extension/page/forms.ts";
import { learnWords } from "../../../src/extension/page/words.ts";

const verdicts = (forms) =>
  Object.fromEntries(forms.flat().map(({ control, ...verdict }) => [control.dataset.n, verdict]));

chrome.runtime.onMessage.addListener(({ type }, _sender, respond) => {
  if (type !== "verdicts") return false;
  // A hidden field is judged as it would be once the page showed it.
  void learnWords().then(() => respond({ ...verdicts(findForms(() => true)), ...verdicts(findForms()) }));
  return true;
});
