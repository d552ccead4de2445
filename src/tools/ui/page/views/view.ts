import type { JobRequest } from '../../protocol.js';
import type { Child } from '../dom.js';

export interface ViewContext {
  env: string;
  startJob(request: JobRequest): void;
  /** Marks a button as one that starts a job, and so is disabled while one runs. */
  guard(button: HTMLElement): HTMLElement;
}

/** Reads its report, and gives the content of the page's main part. */
export type View = (context: ViewContext) => Promise<Child>;
