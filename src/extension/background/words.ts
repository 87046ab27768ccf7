import { WORDS } from "../words.ts";
import { call, serve } from "./router.ts";

serve("page", { words: call({}, () => WORDS) });
