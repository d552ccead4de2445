// node one-file.js            serves http://127.0.0.1:3000/hello/Ada
// node one-file.js greet Ada  runs the command
import { Kernel } from 'bundleboot/kernel';

const greeting = (name) => `Hello, ${name}!`;

class App extends Kernel {
  static tags = [{ name: 'console.command', command: 'greet', method: 'greet', arguments: { '<name>': 'Who' } }];

  configureRoutes(routes) {
    routes.add('hello', '/hello/{name}', ({ params }) => greeting(params.name));
  }

  greet({ args }) {
    console.log(greeting(args.name));
  }
}

new App().run();
