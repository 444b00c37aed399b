// The sender role: it owns bearers by lease, and puts their sessions on air.
import { Module } from '@nestjs/common';
import { LeaseKeeper } from './leases/lease-keeper';
import { Telemetry } from './telemetry/telemetry';

@Module({ providers: [LeaseKeeper, Telemetry] })
export class SenderModule {}
