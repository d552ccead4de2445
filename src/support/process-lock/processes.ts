import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { codeOf } from '../errors/thrown.js';

function quietly(read: () => string): string {
  try {
    return read();
  } catch {
    return '';
  }
}

/** What Linux knows of a process. Other systems give `undefined`. */
export function processFacts(pid: number): { isZombie: boolean; parent: number; startTime: string } | undefined {
  const stat = quietly(() => readFileSync(`/proc/${pid}/stat`, 'utf8'));
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  return stat === '' ? undefined : { isZombie: fields[0] === 'Z', parent: Number(fields[1]), startTime: fields[19]! };
}

/** The same for two processes exactly if a process id means the same to both. Containers on one host differ. */
export function pidSpace(): string {
  const boot = quietly(() => readFileSync('/proc/sys/kernel/random/boot_id', 'utf8'));
  return [hostname(), boot, quietly(() => readlinkSync('/proc/self/ns/pid'))].join();
}

export function processExists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

/** Outside Linux only the parent is known. */
export function ancestorPids(): number[] {
  const pids = [];
  for (let pid: number | undefined = process.ppid; pid; pid = processFacts(pid)?.parent) pids.push(pid);
  return pids;
}
