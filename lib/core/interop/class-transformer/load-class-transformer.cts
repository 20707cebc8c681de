// CommonJS in both builds: only `require` can load an optional package without `await`.
export function loadStorage(): unknown {
  try {
    return require('class-transformer/cjs/storage.js').defaultMetadataStorage;
  } catch {
    return undefined;
  }
}
