// The process's metrics on the control port. They are sums that name no provider, so they need no credentials.
import { Described, Needs } from '@bmsc/http';
import { Metrics, METRICS_TYPE } from '@bmsc/runtime';
import { Controller, Get, Header } from '@nestjs/common';

@Controller()
@Needs('nothing')
export class MetricsController {
  constructor(private readonly metrics: Metrics) {}

  @Get('metrics')
  @Header('Content-Type', METRICS_TYPE)
  @Described({ summary: "The process's metrics, in Prometheus's text format", answer: 'text/plain' })
  read(): Promise<string> {
    return this.metrics.text();
  }
}
