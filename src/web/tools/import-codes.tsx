// Offers an authenticator's codes to the logins that they belong to.
import type { CodeJoin, CodeOffer } from "../../api/import-codes.ts";
import { Select } from "../ui/inputs.tsx";

const withUser = (name: string, username: string) => (username ? `${name} (${username})` : name);

/** What is chosen at first: only where the site and the user name leave no doubt. */
export function certainJoins(offers: CodeOffer[] = []): CodeJoin[] {
  return offers.flatMap(({ code, logins, certain }) => (certain ? logins.map(({ id }) => ({ code, login: id })) : []));
}

export function CodeChoices(props: { offers?: CodeOffer[]; joins: CodeJoin[]; onChange(joins: CodeJoin[]): void }) {
  const { offers = [], joins, onChange } = props;
  if (offers.length === 0) return null;
  // A login takes one code, so choosing it takes it from any other.
  const choose = (code: number, login: string) =>
    onChange([
      ...joins.filter((join) => join.code !== code && join.login !== login),
      ...(login ? [{ code, login }] : []),
    ]);
  return (
    <>
      <p>These one-time codes may belong to logins.</p>
      {offers.map(({ code, title, username, logins }) => (
        <Select
          key={code}
          label={`The code of ${withUser(title, username)}`}
          options={[
            ["", "Keep it in an entry of its own"],
            ...logins.map((login) => [login.id, `Add it to ${withUser(login.path, login.username)}`] as const),
          ]}
          value={joins.find((join) => join.code === code)?.login ?? ""}
          onChange={(login) => choose(code, login)}
        />
      ))}
    </>
  );
}
