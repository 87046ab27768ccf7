const BUCKETS = [0.005, 0.025, 0.1, 0.25, 1, 2.5, 10, Number.POSITIVE_INFINITY];

/** What one instance has served. Routes are named by their patterns, so no account or vault shows. */
export class Metrics {
  readonly #requests = new Map<string, number>();
  readonly #durations = BUCKETS.map((bound) => ({ bound, count: 0 }));
  #seconds = 0;

  record(method: string, route: string, status: number, seconds: number): void {
    const labels = `method="${method}",route="${route}",status="${status}"`;
    this.#requests.set(labels, (this.#requests.get(labels) ?? 0) + 1);
    for (const bucket of this.#durations) if (seconds <= bucket.bound) bucket.count++;
    this.#seconds += seconds;
  }

  /** In Prometheus's text format. */
  render(): string {
    const duration = "coffer_request_duration_seconds";
    return [
      "# TYPE coffer_requests_total counter",
      ...[...this.#requests].map(([labels, count]) => `coffer_requests_total{${labels}} ${count}`),
      `# TYPE ${duration} histogram`,
      ...this.#durations.map(
        ({ bound, count }) => `${duration}_bucket{le="${Number.isFinite(bound) ? bound : "+Inf"}"} ${count}`,
      ),
      `${duration}_sum ${this.#seconds}`,
      `${duration}_count ${this.#durations.at(-1)?.count}`,
      "# TYPE process_resident_memory_bytes gauge",
      `process_resident_memory_bytes ${process.memoryUsage.rss()}`,
      "# TYPE process_start_time_seconds gauge",
      `process_start_time_seconds ${Math.floor(performance.timeOrigin / 1000)}`,
      "",
    ].join("\n");
  }
}
