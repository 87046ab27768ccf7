import { windowsScript } from "../system/programs.ts";
import { send, type Typist, watchByScript } from "./typist.ts";

// SendKeys goes through the layout and gives some characters a meaning; SendInput with KEYEVENTF_UNICODE does neither.
// INPUT holds a union whose largest member is the mouse's: the two spare integers make up its size.
const KEYBOARD = `Add-Type -TypeDefinition @'
using System;
using System.Runtime.InteropServices;
using System.Threading;

public static class Keyboard {
  struct KeyInput { public ushort Key, Unit; public uint Flags, Time; public IntPtr Extra; }
  struct Input { public uint Type; public KeyInput Data; public uint Spare1, Spare2; }
  [DllImport("user32.dll")] static extern uint SendInput(uint count, Input[] inputs, int size);
  [DllImport("user32.dll")] static extern short GetAsyncKeyState(int key);
  const uint FromKeyboard = 1, KeyUp = 2, Unicode = 4;
  const int Tab = 0x09, Control = 0x11, LeftControl = 0xA2, RightControl = 0xA3;

  public static void TypeText(string text) {
    foreach (char unit in text) {
      Input down = new Input { Type = FromKeyboard };
      down.Data = unit == Tab ? new KeyInput { Key = Tab } : new KeyInput { Unit = unit, Flags = Unicode };
      Input up = down;
      up.Data.Flags |= KeyUp;
      if (SendInput(2, new[] { down, up }, Marshal.SizeOf(down)) != 2) throw new Exception("Windows refused the keys");
      Thread.Sleep(10);
    }
  }

  public static string WaitForControl(int seconds) {
    bool wasDown = false, alone = false;
    for (DateTime end = DateTime.UtcNow.AddSeconds(seconds); DateTime.UtcNow < end; Thread.Sleep(10)) {
      bool isDown = GetAsyncKeyState(Control) < 0;
      if (isDown && !wasDown) alone = true;
      for (int key = 1; key < 0xE5; key++) {
        if (key != Control && key != LeftControl && key != RightControl && GetAsyncKeyState(key) < 0) alone = false;
      }
      if (wasDown && !isDown && alone) return "yes";
      wasDown = isDown;
    }
    return "no";
  }
}
'@ -IgnoreWarnings -WarningAction SilentlyContinue`;

export const windowsTypist: Typist = {
  type: (text) => send(windowsScript(`${KEYBOARD}\n[Keyboard]::TypeText((Read-Input))`), text),
  waitForControl: watchByScript(() => windowsScript(`${KEYBOARD}\n[Keyboard]::WaitForControl([int](Read-Input))`)),
};
