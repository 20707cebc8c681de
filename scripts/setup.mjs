// Lets `npm start` and `npm test` work on a fresh clone.
// Usage: node scripts/setup.mjs [--build]
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';

if (!existsSync('node_modules/.package-lock.json')) {
  // An install runs `prepare`, which builds the library.
  execSync('npm ci --include=dev --no-audit --no-fund', { stdio: 'inherit' });
  if (existsSync('dist')) process.exit(0);
}
if (process.argv.includes('--build')) execSync('npm run build', { stdio: 'inherit' });
