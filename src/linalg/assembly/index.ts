// AssemblyScript, compiled to WebAssembly SIMD. Kernels take addresses of doubles and never allocate.
// Inner routines are exported too. That stops them from being inlined, and V8 can swap in optimised code only at a call.
export * from "./banded";
export * from "./cosine";
export * from "./design-matrix";
export { fourier } from "./fourier";
export * from "./lanczos";
export * from "./low-rank";
export * from "./matrix";
export { firstFreeAddress } from "./memory";
export * from "./product";
export * from "./quantile";
export * from "./tridiagonal";
export * from "./vector";
export * from "./wiener";
