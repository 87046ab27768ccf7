// Where the user decides how a file is read: what each column becomes, and what the file leaves unclear.
import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { COLUMN_ROLES, roleLabel } from "../../formats/column-choices.ts";
import type { Answer, ColumnReport, Question } from "../../formats/types.ts";
import type { OnProgress } from "../../vault/types.ts";
import { Form } from "../ui/form.tsx";
import { Select } from "../ui/inputs.tsx";
import { Notice } from "../ui/states.tsx";
import { capitalise, sentence } from "../ui/text.ts";

const MOST_COLUMNS = 200;

function optionsOf({ choices }: Question) {
  return choices.map(({ label }, index) => [String(index), capitalise(label)] as const);
}

interface QuestionProps {
  question: Question;
  onAnswer(answer: Answer, onProgress: OnProgress): unknown;
  secondary: ComponentChildren;
}

/** A question without which the file cannot be read. */
export function ImportQuestion({ question, onAnswer, secondary }: QuestionProps) {
  const [chosen, setChosen] = useState("0");
  const submit = (onProgress: OnProgress) => onAnswer(question.choices[Number(chosen)]?.options ?? {}, onProgress);
  return (
    <Form action="Preview" onSubmit={submit} secondary={secondary}>
      <Notice tone="warning">{sentence(question.text)}</Notice>
      <Select label="How to go on" options={optionsOf(question)} value={chosen} onChange={setChosen} autofocus />
    </Form>
  );
}

/** Questions that were given their first answer. One that is answered stays, so that it can be answered again. */
export function OpenQuestions({ questions, onAnswer }: { questions: Question[]; onAnswer(answer: Answer): void }) {
  const [answered, setAnswered] = useState(new Map<string, { question: Question; value: string }>());
  const open = questions.filter(({ text }) => !answered.has(text)).map((question) => ({ question, value: "0" }));
  return [...answered.values(), ...open].map(({ question, value }) => (
    <Select
      key={question.text}
      label={sentence(question.text)}
      options={optionsOf(question)}
      value={value}
      onChange={(chosen) => {
        const answer = question.choices[Number(chosen)]?.options ?? {};
        // An answer about a column shows in the table of columns from then on.
        if (!answer.columns) setAnswered(new Map(answered).set(question.text, { question, value: chosen }));
        onAnswer(answer);
      }}
    />
  ));
}

interface ColumnsProps {
  columns: ColumnReport[];
  isOpen: boolean;
  isBusy?: boolean;
  onChange(number: number, role: string): void;
}

export function ImportColumns({ columns, isOpen, isBusy, onChange }: ColumnsProps) {
  const [startsOpen] = useState(isOpen);
  const filled = columns.filter(({ holds }) => holds !== "nothing").slice(0, MOST_COLUMNS);
  if (filled.length === 0) return null;
  return (
    <details open={startsOpen}>
      <summary>Which column becomes what</summary>
      <section class="table columns" aria-label="Columns of the file" aria-busy={isBusy}>
        <table>
          <thead>
            <tr>
              <th>Column</th>
              <th>Holds</th>
              <th>Becomes</th>
            </tr>
          </thead>
          <tbody>
            {filled.map(({ number, name, holds, becomes }) => (
              <tr key={number}>
                <td>{name || `Column ${number}`}</td>
                <td>{capitalise(holds)}</td>
                <td>
                  {becomes === "unpacked" ? (
                    capitalise(roleLabel(becomes))
                  ) : (
                    <select
                      aria-label={`${name || `Column ${number}`} becomes`}
                      value={becomes}
                      onChange={(event) => onChange(number, event.currentTarget.value)}
                    >
                      {Object.entries(COLUMN_ROLES).map(([role, label]) => (
                        <option key={role} value={role}>
                          {capitalise(label)}
                        </option>
                      ))}
                    </select>
                  )}
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      </section>
    </details>
  );
}
