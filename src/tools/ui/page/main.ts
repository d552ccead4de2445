import { read, toProblem, turns } from './api.js';
import { byId, fill, h, keepingFocus } from './dom.js';
import { JobPanel } from './job-panel.js';
import { problemBox } from './parts.js';
import { actionsView } from './views/actions.js';
import { bundlesView } from './views/bundles.js';
import { catalogView } from './views/catalog.js';
import { configView } from './views/config.js';
import { routesView } from './views/routes.js';
import type { ViewContext } from './views/view.js';

const VIEWS = [
  { id: 'bundles', title: 'Bundles', draw: bundlesView },
  { id: 'config', title: 'Config', draw: configView },
  { id: 'routes', title: 'Routes', draw: routesView },
  { id: 'actions', title: 'Actions', draw: actionsView },
  { id: 'catalog', title: 'Catalog', draw: catalogView },
];

const main = byId('view');
const environment = byId<HTMLSelectElement>('environment');
const jobs = new JobPanel(byId('job'), () => void refresh());
const takeTurn = turns();
let app = { name: '', environment: 'dev', environments: ['dev'] };

/** The address holds both, as in `#routes/prod`, so that Back and a reload work. */
function currentPlace(): { view: (typeof VIEWS)[number]; env: string } {
  const [id, env = ''] = location.hash.slice(1).split('/');
  return { view: VIEWS.find((view) => view.id === id) ?? VIEWS[0]!, env: env || app.environment };
}

function drawBar({ view, env }: ReturnType<typeof currentPlace>): void {
  document.title = `${view.title} · ${app.name} · Bundleboot`;
  fill(byId('app-name'), app.name);
  const links = VIEWS.map(({ id, title }) =>
    h('a', { id: `to-${id}`, href: `#${id}/${env}`, 'aria-current': id === view.id && 'page' }, title),
  );
  const options = [...new Set([...app.environments, env])].map((name) => h('option', { selected: name === env }, name));
  keepingFocus(() => fill(byId('views'), links));
  fill(environment, options);
}

async function draw(): Promise<void> {
  const isLatest = takeTurn();
  const { view, env } = currentPlace();
  const context: ViewContext = {
    env,
    startJob: (request) => void jobs.follow({ ...request, env }),
    guard: (button) => jobs.guard(button),
  };
  drawBar({ view, env });
  main.ariaBusy = 'true';
  const content = await view
    .draw(context)
    .catch((error) => problemBox(`The ${view.id} cannot be shown`, toProblem(error)));
  if (!isLatest()) return;
  keepingFocus(() => fill(main, content));
  main.ariaBusy = 'false';
}

/** If the server is gone, the view says so. */
async function refresh(): Promise<void> {
  main.ariaBusy = 'true';
  app = await read('app').catch(() => app);
  await draw();
}

function setUpTheme(button: HTMLElement): void {
  const system = matchMedia('(prefers-color-scheme: dark)');
  const setDark = (isDark: boolean): void => {
    document.documentElement.style.colorScheme = isDark ? 'dark' : 'light';
    button.ariaPressed = `${isDark}`;
  };
  button.addEventListener('click', () => setDark(button.ariaPressed !== 'true'));
  system.addEventListener('change', () => setDark(system.matches));
  setDark(system.matches);
}

function focusSearch(event: KeyboardEvent): void {
  if (event.key !== '/' || event.target instanceof HTMLInputElement) return;
  event.preventDefault();
  document.getElementById('search')?.focus();
}

setUpTheme(byId('theme'));
addEventListener('keydown', focusSearch);
addEventListener('hashchange', () => void draw());
environment.addEventListener('change', () => (location.hash = `${currentPlace().view.id}/${environment.value}`));
byId('refresh').addEventListener('click', () => void refresh());
void refresh();
void jobs.follow();
