import { Module, type OnModuleInit } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { DataSource } from 'typeorm';
import { seed } from './seed.js';

/** SQLite in memory: nothing to install, and the same data on every start. */
@Module({
  imports: [TypeOrmModule.forRoot({ type: 'sqljs', autoLoadEntities: true, synchronize: true })],
})
export class DatabaseModule implements OnModuleInit {
  constructor(private readonly database: DataSource) {}

  onModuleInit(): Promise<void> {
    return seed(this.database.manager);
  }
}
