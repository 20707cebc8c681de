import { describeStore } from '../orms/conformance/suite.js';
import { useTypeorm } from '../orms/conformance/typeorm-store.js';
import { createMariaDatabase } from './addresses.js';

describe('TypeORM on MariaDB', () =>
  describeStore(useTypeorm('mariadb', () => createMariaDatabase('typeorm'))));
