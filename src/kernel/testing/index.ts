export { bootTestKernel, type TestKernelOptions } from './boot-test-kernel.js';
