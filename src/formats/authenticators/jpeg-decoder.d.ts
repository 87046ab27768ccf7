// The package's main file would bring its encoder along, and only that file has types.
declare module "jpeg-js/lib/decoder.js" {
  export { decode as default } from "jpeg-js";
}
