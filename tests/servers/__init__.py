"""Real servers for tests and benchmarks. Each listens on a free loopback port and is stopped by its id."""
