// Preloaded into a boot: gives it another host name. Its process id then means nothing to other processes, as if it ran
// in another container on the same volume.
require('node:os').hostname = () => 'elsewhere';
require('node:module').syncBuiltinESMExports();
