// The window in which a fill is confirmed.
import { render } from "preact";
import { beDeliberate } from "./deliberate.ts";
import { Question } from "./question.tsx";

const leave = () => window.close();

beDeliberate();
addEventListener("keydown", ({ key }) => key === "Escape" && leave());
render(<Question id={location.hash.slice(1)} onFilled={leave} onCancel={leave} />, document.body);
