// What the hidden lines of a page may use. Names that start with `$` are for generated code.
export { default as assert } from 'node:assert/strict';
export { $finish, $request, app, openDatabase, serve, start } from './app.js';
export { $expect, $keep, failureOf, logged } from './results.js';
