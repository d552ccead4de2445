import { expect } from 'chai';
import express from 'express';
import fc from 'fast-check';
import Fastify from 'fastify';
import { once } from 'node:events';
import { makeProject } from '../../helpers/project.js';
import { cleanUp, later, makeKernel, send } from '../support.js';

const noting = (word) => async (request) => void (request.raw.trail ??= []).push(word);

describe('the kernel, with random routes', () => {
  afterEach(cleanUp);

  it("runs the hooks of the matcher's route and no others, however it is asked", async function () {
    this.timeout(20_000);
    const part = fc.constantFrom('a', 'é', 'a:b', '*', '{p}', '{p<\\d+>}', '{p}.{q}', '{p<.+>}', '{p?x}', '');
    const conditions = ['', '', "request.query['on'] == '1'", "request.body != 'no'"];
    const route = fc.record({
      parts: fc.array(part, { minLength: 1, maxLength: 2 }),
      methods: fc.constantFrom([], ['GET'], ['POST'], ['HEAD', 'PUT'], ['PURGE']),
      condition: fc.constantFrom(...conditions),
      guarded: fc.boolean(),
    });
    const pieces = ['a', '%61', '%C3%A9', 'a:b', '*', '7', 'x.y', 'a%2Fb', 'a;b', '%25', '', '7'.repeat(300)];
    const request = fc.record({
      path: fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 2 }).map((each) => `/${each.join('/')}`),
      query: fc.constantFrom('', '?on=1'),
      method: fc.constantFrom('GET', 'GET', 'HEAD', 'POST', 'PUT', 'PURGE', 'LOCK'),
    });
    const wildcard = async (app) => void app.get('/*', (_, reply) => reply.callNotFound());
    const plugins = fc.constantFrom([], [async () => {}], [wildcard]);
    const project = makeProject();
    const counts = { served: 0, guarded: 0 };
    async function holds(table, requests, bundles) {
      const kernel = makeKernel({
        project,
        bundles,
        configureRoutes(routes) {
          for (const [n, { parts, guarded, ...keys }] of table.entries()) {
            const path = parts.map((each, at) => `/${each.replace(/\{([pq])/g, `{$1${at}`)}`).join('');
            const schema = { headers: { type: 'object', properties: { 'x-checked': { default: `r${n}` } } } };
            const fastify = guarded ? { onRequest: noting(n), preHandler: noting(n), schema } : undefined;
            const controller = ({ raw, headers }, reply) =>
              reply.header('x-served', JSON.stringify([`r${n}`, raw.trail, headers['x-checked']])).send('');
            routes.add(`r${n}`, path, controller, { ...keys, fastify });
          }
        },
      });
      const url = await kernel.listen({ port: 0, host: '127.0.0.1' });
      const host = express().use('/in', kernel.middleware()).listen(0, '127.0.0.1');
      later(() => host.close());
      await once(host, 'listening');
      const outer = Fastify().addHttpMethod('PURGE').addHttpMethod('LOCK').register(kernel.plugin(), { prefix: '/in' });
      later(() => outer.close());
      const mounts = [`http://127.0.0.1:${host.address().port}`, await outer.listen({ port: 0, host: '127.0.0.1' })];
      for (const { path, query, method } of requests) {
        const condition = (each) => each.condition !== conditions[2] || query !== '';
        const match = kernel.router.match({ method, path, condition });
        let expected;
        if (match.kind === 'found') {
          const n = Number(match.route.name.slice(1));
          expected = JSON.stringify(table[n].guarded ? [`r${n}`, [n, n], `r${n}`] : [`r${n}`, null, null]);
          counts[table[n].guarded ? 'guarded' : 'served']++;
        }
        const overSocket = async (base, prefix) =>
          (await send(base, prefix + path + query, { method })).headers['x-served'];
        const fetched = (prefix) => new Request(`${url}${prefix}${path}${query}`, { method });
        const servedIn = (response) => response?.headers.get('x-served') ?? undefined;
        const answers = {
          listening: await overSocket(url, ''),
          inExpress: await overSocket(mounts[0], '/in'),
          inFastify: await overSocket(mounts[1], '/in'),
          handle: servedIn(await kernel.handle(fetched(''))),
          tryHandle: servedIn(await kernel.tryHandle(fetched('/in'), { prefix: '/in' })),
        };
        for (const [way, answer] of Object.entries(answers)) {
          expect(answer, `${way}: ${method} ${path}${query}`).to.equal(expected);
        }
      }
      await cleanUp();
    }
    const many = (each, length) => fc.array(each, { minLength: length, maxLength: length });
    const numRuns = Number(process.env.BUNDLEBOOT_RUNS ?? 10);
    await fc.assert(fc.asyncProperty(many(route, 8), many(request, 15), plugins, holds), {
      seed: 14,
      numRuns,
      endOnFailure: true,
    });
    expect(Math.min(counts.served, counts.guarded)).to.be.above(10);
  });
});
