import type { RouteAudit } from '../../nest/audit/audits.js';
import type { AuditFinding } from '../../nest/module/audit-finding.js';
import { type Markup, markup } from './markup.js';

const SECRET_PARTS = /passw|passphrase|secret|token|credential|apikey|privatekey|accesskey/;
const SECRET_WORDS = new Set(
  'pass pwd hash salt otp totp mfa pin ssn cvv cvc iban jwt cookie session'.split(' '),
);

const KINDS: readonly AuditFinding['kind'][] = ['error', 'dropped', 'added', 'changed'];

/** By its name alone. It decides the order on the page, and nothing else. */
function looksSecret({ kind, path }: AuditFinding): boolean {
  const words = path.split(/[^a-zA-Z]+|(?<=[a-z])(?=[A-Z])/).map((word) => word.toLowerCase());
  const isExposure = kind === 'dropped' || kind === 'added';
  return (
    isExposure &&
    (SECRET_PARTS.test(words.join('')) || words.some((word) => SECRET_WORDS.has(word)))
  );
}

function rankOf(finding: AuditFinding): number {
  return looksSecret(finding) ? -1 : KINDS.indexOf(finding.kind);
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

function renderFinding(finding: AuditFinding): Markup {
  const { kind, path, count, fix } = finding;
  const secret = looksSecret(finding) && markup`<span class="tag bad">looks secret</span>`;
  return markup`<li data-kind="${kind}"><span class="tag ${kind === 'error' ? 'bad' : 'guard'}">${kind}</span>
    <span>${path === '' ? markup`<i>the response</i>` : markup`<b>${path}</b>`}${secret}</span><i>${fix}</i><i>${count}×</i></li>`;
}

function renderRoute({ route, target, responses, findings }: RouteAudit): Markup {
  const [verb] = route.split(' ');
  return markup`<li class="audited${findings.some(looksSecret) && ' secret'}">
    <p class="head"><span class="verb" data-verb="${verb}">${verb}</span><b class="address">${route.slice(verb.length + 1)}</b>
    <b>${target ?? ''}</b><i>${counted(responses, 'response')} compared</i></p>
    <ul>${findings.map(renderFinding)}</ul></li>`;
}

function renderGroup(
  id: string,
  heading: string,
  routes: readonly RouteAudit[],
  isOpen: boolean,
): Markup | false {
  const rows = routes.map(
    ({ route, target }) => markup`<li><b>${route}</b><i>${target ?? ''}</i></li>`,
  );
  return (
    routes.length > 0 &&
    markup`<details id="${id}"${isOpen && ' open'}><summary>${heading} (${routes.length})</summary><ul>${rows}</ul></details>`
  );
}

/** The findings by route, the worst first. Nothing, where no route is audited. */
export function renderAudit(audits: readonly RouteAudit[]): Markup | false {
  const found = audits
    .filter(({ findings }) => findings.length > 0)
    .map((audit) => ({
      ...audit,
      findings: audit.findings.toSorted((one, other) => rankOf(one) - rankOf(other)),
    }))
    .toSorted((one, other) => rankOf(one.findings[0]) - rankOf(other.findings[0]));
  const rest = audits.filter(({ findings }) => findings.length === 0);
  const quiet = rest.filter(({ target }) => target !== null);
  if (found.length + quiet.length === 0) return false;
  const total = found.reduce((sum, { findings }) => sum + findings.length, 0);
  return markup`<section id="audit"><header><h2>Audit</h2>
    <p class="note">${counted(total, 'finding')} on ${found.length} of ${counted(found.length + quiet.length, 'audited route')}. Each is something that enforcing would change.</p></header>
    <ul>${found.map(renderRoute)}</ul>
    ${renderGroup(
      'unexercised',
      'Not exercised yet, so nothing is known',
      quiet.filter(({ responses }) => responses === 0),
      true,
    )}
    ${renderGroup(
      'untargeted',
      'No target, so nothing is compared or enforced',
      rest.filter(({ target }) => target === null),
      false,
    )}
    ${renderGroup(
      'clean',
      'Compared, with no finding',
      quiet.filter(({ responses }) => responses > 0),
      false,
    )}</section>`;
}
