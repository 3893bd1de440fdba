import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { estimateBlocking, estimateCellLoss, estimateSteadyState } from 'rarechain';
import { cluster } from 'rarechain/cluster';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { expectRejection } from '../support/compare.js';
import { TINY } from '../support/fabrics.js';
import { NETWORKS } from '../support/networks.js';
import { has, until } from '../support/programs.js';
import { read, ROOT, runSamples, samplesOf } from '../support/samples.js';

const FILE = join(ROOT, 'test/cluster/problems.js');
const lossy = { module: FILE, export: 'lossyTandem', args: 14 };

/** A server on a free loopback port, which accepts connections and says nothing. */
async function silentServer() {
  const server = createServer((socket) => socket.resume().on('error', () => {})).listen(
    0,
    '127.0.0.1',
  );
  await once(server, 'listening');
  return server;
}

async function freePort() {
  const server = await silentServer();
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

test('an address is required', () => {
  for (const options of [{}, { redis: 'localhost:6379' }])
    expect(() => cluster(options)).toThrow(
      expect.objectContaining({
        code: 'invalid-argument',
        message: expect.stringMatching(/address of your Redis/),
      }),
    );
  const { status, stderr } = spawnSync(process.execPath, [join(ROOT, 'dist/rarechain-worker.js')], {
    encoding: 'utf8',
    env: {},
  });
  expect([status, stderr]).toEqual([1, expect.stringContaining('Usage: rarechain-worker --redis')]);
});

test('a Redis that refuses or stays silent is a clear error, without the password', async () => {
  const silent = await silentServer();
  for (const port of [await freePort(), silent.address().port]) {
    const executor = cluster({ redis: `redis://:secret@127.0.0.1:${port}`, timeoutSeconds: 0.5 });
    await expectRejection(
      estimateSteadyState(lossy, { executor }),
      'executor-failed',
      /^(?!.*secret)could not reach Redis at 127.0.0.1:\d+ /,
    );
    await executor.close();
  }
  silent.close();
});

describe.skipIf(!has('redis-server', 'cluster'))('with a Redis server', () => {
  const children = [];
  let [redis, server, admin, queue] = [];
  let queues = 0;

  async function start(command, args, ready, options) {
    const child = spawn(command, args, { stdio: ['ignore', 'pipe', 'inherit'], ...options });
    let output = '';
    child.stdout.on('data', (data) => (output += data));
    await until(() => output.includes(ready) || child.exitCode !== null);
    expect(output).toContain(ready);
    return child;
  }

  async function worker({ root = ROOT, file = FILE } = {}) {
    const args = [
      join(root, 'dist/rarechain-worker.js'),
      '--redis',
      redis,
      '--queue',
      queue,
      '--timeout',
      '2',
      file,
    ];
    children.push(await start(process.execPath, args, 'is ready'));
    return children.at(-1);
  }

  const fresh = (options) => cluster({ redis, queue: (queue = `test${++queues}`), ...options });
  /** BullMQ keeps a few counters for each queue, whatever its jobs. */
  const leftOver = async () =>
    (await admin.keys(`*:${queue}:*`)).filter(
      (key) => !/:(meta|id|marker|stalled-check)$/.test(key),
    );

  beforeAll(async () => {
    const port = await freePort();
    server = await start(
      'redis-server',
      ['--bind', '127.0.0.1', '--port', String(port), '--save', ''],
      'Ready to accept',
      { cwd: tmpdir() },
    );
    redis = `redis://127.0.0.1:${port}`;
    admin = new Redis(redis);
  });
  afterEach(() => children.splice(0).forEach((child) => child.kill('SIGKILL')));
  afterAll(() => (admin?.disconnect(), server?.kill('SIGKILL')));

  test('two workers give the bits of a local run, leave nothing behind, and stop when asked', async () => {
    const executor = fresh();
    const workers = await Promise.all([worker(), worker()]);
    for (const [estimate, problem] of [
      [estimateSteadyState, lossy],
      [estimateBlocking, NETWORKS.starRare[0]],
      [estimateCellLoss, TINY],
    ]) {
      expect(await estimate(problem, { seed: 3, executor })).toEqual(
        await estimate(problem, { seed: 3 }),
      );
    }
    await executor.close();
    await until(async () => (await leftOver()).length === 0);
    expect(await admin.pubsub('CHANNELS')).toEqual([]);
    expect(
      await Promise.all(workers.map((child) => (child.kill('SIGTERM'), once(child, 'exit')))),
    ).toEqual([
      [0, null],
      [0, null],
    ]);
  });

  test('the task of a worker that is killed midway goes to the other', async () => {
    const executor = fresh();
    const folder = mkdtempSync(join(tmpdir(), 'rarechain-'));
    const workers = await Promise.all([worker(), worker()]);
    const fatal = { module: FILE, export: 'killsOneWorker', args: join(folder, 'killed') };
    expect(await estimateSteadyState(fatal, { seed: 3, executor })).toEqual(
      await estimateSteadyState(lossy, { seed: 3 }),
    );
    expect(workers.filter((child) => child.signalCode === 'SIGKILL')).toHaveLength(1);
    await executor.close();
    await until(async () => (await leftOver()).length === 0);
    rmSync(folder, { recursive: true });
  });

  test('with no workers the run fails, and the queue has held no path', async () => {
    const executor = fresh({ timeoutSeconds: 1 });
    const running = expectRejection(
      estimateSteadyState(lossy, { executor }),
      'executor-failed',
      /no worker has served the queue/,
    );
    await until(async () => (await admin.keys(`*:${queue}-*`)).length > 0);
    const [key] = await admin.keys(`*:${queue}-*`);
    const payload = Buffer.from(JSON.parse(await admin.hget(key, 'data')).task, 'base64').toString(
      'latin1',
    );
    expect([payload.includes('lossyTandem'), payload.includes('problems.js')]).toEqual([
      true,
      false,
    ]);
    await running;
    await executor.close();
    expect(await leftOver()).toEqual([]);
  });

  test('a worker runs only the problems that it was started with, and drops a run that was aborted', async () => {
    const executor = fresh();
    await worker();
    const stranger = { module: join(ROOT, 'test/support/models.js'), export: 'overflow', args: 5 };
    await expectRejection(
      estimateSteadyState(stranger, { executor }),
      'module-not-loaded',
      /no problem named "overflow"/,
    );
    const controller = new AbortController();
    const endless = estimateSteadyState(
      { module: FILE, export: 'endlessInWorkers' },
      { executor, signal: controller.signal },
    );
    await until(
      async () =>
        (await admin.llen(`bull:${queue}:active`)) > 0 &&
        (await admin.pubsub('CHANNELS')).length > 0,
    );
    controller.abort('stop');
    await expect(endless).rejects.toBe('stop');
    expect((await estimateSteadyState(lossy, { executor })).converged).toBe(true);
    await executor.close();
    await expectRejection(estimateSteadyState(lossy, { executor }), 'executor-failed', /closed/);
  });

  test('a worker of another version is refused', async () => {
    const executor = fresh();
    const root = mkdtempSync(join(tmpdir(), 'rarechain-'));
    cpSync(join(ROOT, 'dist'), join(root, 'dist'), { recursive: true });
    symlinkSync(join(ROOT, 'node_modules'), join(root, 'node_modules'), 'junction');
    writeFileSync(
      join(root, 'package.json'),
      JSON.stringify({ ...JSON.parse(read('package.json')), version: '0.0.1' }),
    );
    await worker({ root });
    await expectRejection(
      estimateSteadyState(lossy, { executor }),
      'executor-failed',
      /a worker has rarechain 0.0.1/,
    );
    await executor.close();
    rmSync(root, { recursive: true });
  });

  test('the samples of the cluster page run', async () => {
    queue = 'rarechain';
    process.env.REDIS_URL = redis;
    await expect(
      runSamples(samplesOf('docs/cluster.md'), (folder) =>
        worker({ file: join(folder, 'problems.js') }),
      ),
    ).resolves.toBeUndefined();
  });
});
