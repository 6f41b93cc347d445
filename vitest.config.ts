import { defineConfig } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";
import { scratchInMemory } from "./test/support/scratch.ts";

// Hundreds of databases are made and dropped. The fault suite is the one that needs a real disk.
scratchInMemory();

const startsProcesses = ({ moduleId }: TestSpecification): number =>
  Number(/\/test\/(ops|scale)\//u.test(moduleId));

/** Begins with the longest files, so that no core idles while one of them ends the run. */
class LongestFirst extends BaseSequencer {
  override async sort(files: Array<TestSpecification>): Promise<Array<TestSpecification>> {
    return (await super.sort(files)).toSorted((a, b) => startsProcesses(b) - startsProcesses(a));
  }
}

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: ["test/support/global-setup.ts"],
    sequence: { sequencer: LongestFirst },
    // Limits for a hung test on a busy machine. None of them is a speed target.
    testTimeout: 60_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 20_000, interval: 25 } },
    // One more than two cores, since a worker often waits for its servers.
    maxWorkers: 3,
    // The cores are the limit, so memory is spent to spare them: in the workers, and in NATS's Go.
    execArgv: [
      "--min-semi-space-size=64",
      "--max-semi-space-size=64",
      "--initial-old-space-size=1024",
      "--single-threaded-gc",
      "--no-flush-bytecode",
    ],
    env: { GOMAXPROCS: "1", GOGC: "400" },
    // A worker loads the source once. Each file still has a database and a NATS server of its own.
    isolate: false,
    // The source runs as Node runs it, without being transformed.
    experimental: { viteModuleRunner: false, nodeLoader: false },
  },
});
