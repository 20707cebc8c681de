/** Runs a check as the whole process. One that never finishes fails too. */
export function program(check: () => Promise<void>): void {
  process.exitCode = 1;
  check().then(() => (process.exitCode = 0), console.error);
}
