// CommonJS in both builds: only `require` can load an optional package without `await`. Each call
// stands in a `try` of its own, so that a bundler does not demand the package.
type Loaded = { readonly exports: unknown } | { readonly error: unknown };

/** By its name, so that a bundler picks the same build as it does for the application. */
export function loadPackage(): Loaded {
  try {
    return { exports: require('class-transformer') };
  } catch (error) {
    return { error };
  }
}

/** The store that Nest's mapped types copy within, whichever build the application has. */
export function loadStorage(): Loaded {
  try {
    return { exports: require('class-transformer/cjs/storage.js') };
  } catch (error) {
    return { error };
  }
}
