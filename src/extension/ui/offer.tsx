// The frame that offers to save a login.
import { render } from "preact";
import { isVouched, startFrame } from "./in-page.ts";
import { OfferForm, offerCalls } from "./offer-form.tsx";

const id = location.search.slice(1);

startFrame((height) => offerCalls.offerResize({ id, height }));
addEventListener("keydown", ({ key }) => key === "Escape" && offerCalls.offerDismiss({ id }));
offerCalls.offerContents({ id }).then(
  (offer) =>
    render(
      <main>
        <OfferForm offer={offer} isVouched={isVouched} />
      </main>,
      document.body,
    ),
  () => {},
);
