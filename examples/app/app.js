import { Kernel } from 'bundleboot/kernel';

// No bundle is named here: the kernel loads those that are installed.
new Kernel().run();
