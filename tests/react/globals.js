/** The set-up of docs/recipes/react.md. */

/** The runtime has classes by these names too, but a DOM takes only its own. */
const FROM_THE_DOM =
  /^(window|navigator|FormData|File|Blob|EventTarget|([A-Z]\w*)?Event|\w+Storage)$/;

export function installDom(window) {
  for (const key of Object.getOwnPropertyNames(window)) {
    if (key.startsWith("_") || (key in globalThis && !FROM_THE_DOM.test(key))) continue;
    Object.defineProperty(globalThis, key, {
      value: window[key],
      writable: true,
      configurable: true,
    });
  }
  globalThis.IS_REACT_ACT_ENVIRONMENT = true;
}
