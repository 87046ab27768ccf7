import type { ComponentChildren } from "preact";
import { useVault } from "../session/context.ts";
import { useRequest } from "../ui/hooks.ts";
import type { FieldProps } from "./field-frame.tsx";

/** There is nothing to copy or to read in a passkey, so this says whose it is. `children` stand for any other value. */
export function PasskeyRow({ entry, field, children }: FieldProps & { children: ComponentChildren }) {
  const vault = useVault();
  const { value, error } = useRequest(() => vault.api.describePasskeys(vault.refer(entry)), [entry.id, entry.updated]);
  const passkey = value?.find((one) => one.field === field.id);
  if (!passkey && (value || error)) return <>{children}</>;
  const created = new Date(passkey?.created ?? Number.NaN);
  return (
    <div class="field" data-type="passkey">
      <dt class="clipped">passkey</dt>
      <dd class="field-value">
        {passkey?.username && (
          <>
            <bdi>{passkey.username}</bdi> at{" "}
          </>
        )}
        {passkey?.rpId ?? "…"}
        {created.getTime() > 0 && (
          <span class="hint"> · created {created.toLocaleDateString([], { dateStyle: "medium" })}</span>
        )}
      </dd>
    </div>
  );
}
