import mysql from 'mysql2/promise';

/** Where `npm run test:servers` has started a server. There is no default, so no other one is touched. */
export function addressOf(server: 'MONGODB' | 'MARIADB' | 'REDIS'): string {
  const address = process.env[`MAPTO_${server}_URL`];
  if (address === undefined) throw new Error('Run this file with `npm run test:servers`.');
  return address;
}

/** Makes an empty database on MariaDB, and gives its address. */
export async function createMariaDatabase(name: string): Promise<string> {
  const connection = await mysql.createConnection(addressOf('MARIADB'));
  try {
    await connection.query('drop database if exists ??', [name]);
    await connection.query('create database ??', [name]);
  } finally {
    await connection.end();
  }
  return `${addressOf('MARIADB')}/${name}`;
}
