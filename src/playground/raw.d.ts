/** A file's text, as Vite and the plug-in in build.ts give it. */
declare module "*?raw" {
  const text: string;
  export default text;
}
