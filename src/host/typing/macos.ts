import { macScript } from "../system/programs.ts";
import { send, type Typist, watchByScript } from "./typist.ts";

// System Events' "keystroke" can type only what the layout has; a Quartz event carries any character.
// The bridge cannot turn a string into the UTF-16 array that this function declares, so it is declared anew.
const TYPE = `ObjC.import("CoreGraphics");
  ObjC.bindFunction("AXIsProcessTrusted", ["bool", []]);
  ObjC.bindFunction("CGEventKeyboardSetUnicodeString", ["void", ["void *", "unsigned long", "void *"]]);
  if (!$.AXIsProcessTrusted()) throw new Error("allow your terminal under Privacy & Security, Accessibility");
  const TAB_KEY = 48, UTF16_LE = 0x94000100, HID_TAP = 0;
  for (const character of input()) {
    const units = $(character).dataUsingEncoding(UTF16_LE);
    for (const isDown of [true, false]) {
      const event = $.CGEventCreateKeyboardEvent($(), character === "\\t" ? TAB_KEY : 0, isDown);
      $.CGEventSetFlags(event, 0);
      $.CGEventKeyboardSetUnicodeString(event, character.length, units.bytes);
      $.CGEventPost(HID_TAP, event);
      delay(0.01);
    }
  }`;

const WATCH = `ObjC.import("CoreGraphics");
  const HARDWARE = 1, MOUSE_DOWN = 1, KEY_DOWN = 10, CONTROL = 1 << 18, SHIFT_OPTION_COMMAND = 0x1a0000;
  const presses = () => [MOUSE_DOWN, KEY_DOWN].map((type) => $.CGEventSourceCounterForEventType(HARDWARE, type)).join();
  function run() {
    let before = presses(), wasDown = false, alone = false;
    for (const end = Date.now() + input() * 1000; Date.now() < end; delay(0.01)) {
      const flags = Number($.CGEventSourceFlagsState(HARDWARE)), isDown = (flags & CONTROL) !== 0;
      if (isDown && !wasDown) alone = true;
      if (flags & SHIFT_OPTION_COMMAND || presses() !== before) alone = false;
      if (wasDown && !isDown && alone) return "yes";
      before = presses();
      wasDown = isDown;
    }
    return "no";
  }`;

export const macTypist: Typist = {
  type: (text) => send(macScript(TYPE), text),
  waitForControl: watchByScript(() => macScript(WATCH)),
};
