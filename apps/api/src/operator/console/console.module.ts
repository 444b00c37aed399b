// The server's side of the operator's console.
import { Module, type NestModule } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { Overview } from './overview';
import { OverviewController } from './overview.controller';
import { consolePages } from './pages';
import { ConsoleController } from './sign-in.controller';

@Module({ controllers: [ConsoleController, OverviewController], providers: [Overview] })
export class ConsoleModule implements NestModule {
  constructor(private readonly host: HttpAdapterHost) {}

  configure(): void {
    this.host.httpAdapter.use(consolePages());
  }
}
