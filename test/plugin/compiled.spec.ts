// Loading TypeScript and parsing the packages' declarations costs more than any of these suites,
// and Jest shares nothing between spec files. So all that compile run as one. Pick one with `-t`.
import './fields.suite.js';
import './handlers.suite.js';
import './returns.suite.js';
import './promises.suite.js';
import './envelopes.suite.js';
import './prisma.suite.js';
import '../orms/prisma/plugin.suite.js';
import './beside-swagger.suite.js';
import './vite.suite.js';
import './sample-app.suite.js';
import '../swagger/client.suite.js';
import '../swagger/typed.suite.js';
import '../swagger/properties.suite.js';
