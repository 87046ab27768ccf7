interface State {
  value: string;
  caret: number;
}

/** A run of edits of one of these kinds is undone as one. */
const RUNS = ["insertText", "insertCompositionText", "deleteContentBackward", "deleteContentForward"];

/** The values that a text box has held. */
export class UndoHistory {
  current: State;
  readonly #earlier: State[] = [];
  #later: State[] = [];
  #run: string | undefined;

  constructor(value: string) {
    this.current = { value, caret: value.length };
  }

  record(value: string, caret = value.length, inputType = ""): void {
    if (value === this.current.value) return;
    if (inputType !== this.#run) this.#earlier.push(this.current);
    this.current = { value, caret };
    this.#later = [];
    this.#run = RUNS.find((kind) => kind === inputType);
  }

  /** Undoes for a negative `step`, and redoes for a positive one. */
  move(step: number): void {
    const [from, to] = step < 0 ? [this.#earlier, this.#later] : [this.#later, this.#earlier];
    const next = from.pop();
    if (!next) return;
    to.push(this.current);
    this.current = next;
    this.#run = undefined;
  }
}
