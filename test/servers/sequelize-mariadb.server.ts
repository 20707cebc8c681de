import { DataTypes, type FindOptions, Model, QueryTypes, Sequelize } from 'sequelize';
import { LIMIT_EDITS, type Loading, READER_EDITS } from '../orms/conformance/shop.js';
import { describeStore } from '../orms/conformance/suite.js';
import { sqlTables } from '../orms/conformance/tables.js';
import { addressOf, createMariaDatabase } from './addresses.js';

const sequelize = new Sequelize(`${addressOf('MARIADB')}/sequelize`, {
  logging: false,
  define: { timestamps: false, underscored: true, freezeTableName: true },
});
beforeAll(() => createMariaDatabase('sequelize'));
afterAll(() => sequelize.close());

class Clerk extends Model {}
class Reader extends Model {}
class Kiosk extends Model {}
Clerk.init({ name: DataTypes.TEXT }, { sequelize, modelName: 'clerk' });
Reader.init({ label: DataTypes.TEXT, token: DataTypes.TEXT }, { sequelize, modelName: 'reader' });
Kiosk.init(
  {
    title: DataTypes.TEXT,
    opens: DataTypes.DATEONLY,
    photo: DataTypes.BLOB,
    zones: DataTypes.JSON,
    limits: DataTypes.JSON,
  },
  { sequelize, modelName: 'kiosk' },
);
Kiosk.hasMany(Reader, { as: 'readers' });
Kiosk.belongsTo(Clerk, { as: 'owner' });
Kiosk.belongsToMany(Clerk, {
  as: 'crew',
  through: sequelize.define('shift', {}, { tableName: 'crew' }),
});

const include = ['readers', 'owner', 'crew'];
const QUERIES: Partial<Record<Loading, FindOptions>> = {
  whole: { include },
  usual: { include, attributes: { exclude: ['zones', 'limits'] } },
  bare: { attributes: ['id', 'title'] },
};
const UNSELECTED = ['an appended zone', ...LIMIT_EDITS];
const load = (loading: Loading = 'whole') =>
  Kiosk.findByPk(1, { ...QUERIES[loading], rejectOnEmpty: true });

describe('Sequelize on MariaDB', () =>
  describeStore({
    ...sqlTables(
      'mariadb',
      (sql) =>
        sequelize.query(sql, {
          type: sql.startsWith('select') ? QueryTypes.SELECT : QueryTypes.RAW,
        }) as never,
    ),
    entity: Kiosk,
    refuses: { whole: [], usual: UNSELECTED, bare: UNSELECTED },
    unsaved: [...READER_EDITS, "the owner's name", 'more crew'],
    load,
    async open(loading) {
      const kiosk = await load(loading);
      return {
        update: (mapper, body, from) => mapper.mapInto(body, kiosk, { from }),
        save: () => kiosk.save(),
        changes: () => kiosk.changed() || [],
      };
    },
    create: (mapper, dto) => mapper.map(dto, Kiosk).save(),
  }));
